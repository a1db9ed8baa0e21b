#include "generators/kit/settings.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "grammars/source.hpp"

namespace kit {

using base::UsageError;

std::optional<std::string> Settings::text(const std::string& name) {
  known_.push_back(name);
  const auto found = options_.settings.find(name);
  return found == options_.settings.end() ? std::nullopt : std::optional(found->second);
}

void Settings::announce(oni::Parameter parameter) {
  if (std::ranges::count(announced_, parameter.key, &oni::Parameter::key) == 0)
    announced_.push_back(std::move(parameter));
}

double Settings::read(const std::string& name, const char* kind, double fallback, Range limits,
                      std::optional<Range> usual) {
  double value = fallback;
  if (const auto given = text(name)) {
    const std::string word = base::lower(*given);
    const auto number = base::to_number(word == "true" ? "1" : word == "false" ? "0" : word);
    const auto refuse = [&](const std::string& expected) {
      throw UsageError(fmt::format("--set {}={}: expected {}", name, *given, expected));
    };
    if (!number)
      refuse(given->find(',') != std::string::npos ? "a number, with a decimal point" : "a number");
    if (*number < limits.first || *number > limits.second)
      refuse(fmt::format("a value from {} to {}", limits.first, limits.second));
    if (kind != std::string_view("number") && *number != std::floor(*number))
      refuse("a whole number");
    value = *number;
  }
  const Range span =
      usual.value_or(fallback == 0 ? Range{-1, 1} : Range(std::minmax(0.0, 2 * fallback)));
  const auto shown = [&](double number) {
    return kind == std::string_view("flag") ? fmt::format("{}", number != 0)
                                            : fmt::format("{:.12g}", number);
  };
  announce({name, kind, shown(value), shown(fallback), std::max(span.first, limits.first),
            std::min(span.second, limits.second)});
  return value;
}

double Settings::number(const std::string& name, double fallback, Range limits,
                        std::optional<Range> usual) {
  return read(name, "number", fallback, limits, usual);
}

int Settings::integer(const std::string& name, int fallback, Range limits,
                      std::optional<Range> usual) {
  return int(read(name, "integer", fallback, limits, usual));
}

bool Settings::flag(const std::string& name, bool fallback) {
  return read(name, "flag", fallback ? 1 : 0, {0, 1}, {{0, 1}}) != 0;
}

scene::Rgba Settings::colour(const std::string& name, scene::Rgba fallback) {
  const std::string given = text(name).value_or(scene::colour_name(fallback));
  const auto value = scene::parse_colour(given.starts_with('#') ? given : '#' + given);
  if (!value)
    throw UsageError(fmt::format("--set {}={}: expected a colour, as #rrggbb", name, given));
  announce({name, "colour", scene::colour_name(*value), scene::colour_name(fallback)});
  return *value;
}

std::string Settings::choice(const std::string& name, const std::string& fallback,
                             const std::vector<std::string>& choices) {
  std::string value = text(name).value_or(fallback);
  if (value != fallback && std::ranges::count(choices, value) == 0) {
    throw UsageError(
        fmt::format("--set {}={}: expected one of {}", name, value, base::join(choices, ", ")));
  }
  announce({name, "choice", value, fallback, 0, 0, choices});
  return value;
}

int Settings::depth(int fallback) {
  const int value = options_.depth.value_or(fallback);
  announce({"depth", "integer", std::to_string(value), std::to_string(fallback), 0,
            fallback + std::max(4.0, fallback / 2.0)});
  return value;
}

void Settings::action(const std::string& name, std::function<void(Options&)> act) {
  announce({name, "action"});
  actions_[name] = std::move(act);
}

void Settings::check() const {
  for (const auto& [name, value] : options_.settings) {
    if (std::ranges::count(known_, name) > 0) continue;
    throw UsageError(fmt::format("--set {}: there is nothing of that name to set{}", name,
                                 base::suggestion(name, known_)));
  }
}

std::vector<oni::Parameter> Settings::announced() const {
  std::vector<oni::Parameter> all{{"seed", "integer", std::to_string(options_.seed), "1", 1, 1000}};
  std::ranges::copy_if(announced_, std::back_inserter(all),
                       [](const oni::Parameter& one) { return one.key != "seed"; });
  std::ranges::stable_partition(all, [](const oni::Parameter& one) { return one.key == "depth"; });
  return all;
}

void Settings::start_over(const std::vector<oni::SetParam>& changes) {
  for (const oni::SetParam& change : changes) {
    const auto number = base::to_number(change.value);
    const auto known = std::ranges::find(announced_, change.key, &oni::Parameter::key);
    const bool resets = known != announced_.end() && known->fallback == change.value;
    if (change.key.starts_with('@')) {
      // Text can name other files, so it is taken only from the viewer that started this process.
      const double index = base::to_number(change.key.substr(1)).value_or(-1);
      if (options_.out == "-" && change.owner.empty() && index >= 0 &&
          index < double(options_.files.size()))
        grammars::stand_in_for(options_.files[std::size_t(index)], change.value);
    } else if (actions_.contains(change.key)) {
      actions_[change.key](options_);
    } else if (change.key == "seed") {
      options_.seed = std::int64_t(std::clamp(number.value_or(1), -9e15, 9e15));
    } else if (change.key == "depth") {
      options_.depth = number && !resets
                           ? std::optional(int(std::clamp<double>(*number, 0, max_depth)))
                           : std::nullopt;
    } else if (resets) {
      options_.settings.erase(change.key);
    } else {
      options_.settings[change.key] = change.value;
    }
  }
  known_.clear();
  announced_.clear();
}

}  // namespace kit
