#include "scene/stream/parameters.hpp"

#include <fmt/core.h>

#include <random>

#include "base/text.hpp"
#include "scene/geometry/colour.hpp"

namespace scene {

namespace {

std::string quoted(std::vector<std::string> words) {
  for (std::string& word : words) word = base::quote_word(word);
  return base::join(words, " ");
}

/// `depth` and `seed` have options of their own, and all else goes through --set.
void set_option(std::vector<std::string>& words, const oni::Parameter& parameter,
                const std::string& value) {
  if (parameter.kind == "action") return;
  const bool own = parameter.key == "depth" || parameter.key == "seed";
  const std::string option = own ? "--" + parameter.key : "--set";
  const std::string start = own ? "" : parameter.key + '=';
  for (auto word = words.begin(); word != words.end();) {
    const bool pair = *word == option && word + 1 != words.end() && word[1].starts_with(start);
    const bool joined = word->starts_with(fmt::format("{}={}", option, start));
    word = pair || joined ? words.erase(word, word + (pair ? 2 : 1)) : word + 1;
  }
  if (value != parameter.fallback) words.insert(words.end(), {option, start + value});
}

std::optional<std::string> random_value(const oni::Parameter& parameter,
                                        std::random_device& device) {
  const double share = std::generate_canonical<double, 32>(device);
  const double span = parameter.most - parameter.least;
  if (parameter.kind == "number") return fmt::format("{:.4g}", parameter.least + share * span);
  if (parameter.kind == "integer")
    return fmt::format("{:.0f}", std::floor(parameter.least + share * (span + 1)));
  if (parameter.kind == "flag") return share < 0.5 ? "false" : "true";
  if (parameter.kind == "colour")
    return colour_name(to_rgba(from_hsv({float(share * 360), 0.7F, 0.8F, 1})));
  if (parameter.choices.empty()) return std::nullopt;
  return parameter.choices[std::size_t(share * double(parameter.choices.size()))];
}

/// Setting the seed to what it is derives again.
std::vector<oni::SetParam> same_seed(const oni::Params& params) {
  const auto seed = std::ranges::find(params.parameters, "seed", &oni::Parameter::key);
  if (seed == params.parameters.end()) return {};
  return {{params.owner, seed->key, seed->value}};
}

std::vector<oni::SetParam> new_seed(const oni::Params& params) {
  std::vector<oni::SetParam> changes = same_seed(params);
  for (oni::SetParam& change : changes)
    change.value = fmt::format("{:.0f}", base::to_number(change.value).value_or(0) + 1);
  return changes;
}

/// A random value for every parameter but the depth.
std::vector<oni::SetParam> random_changes(const oni::Params& params) {
  std::random_device device;
  std::vector<oni::SetParam> changes;
  for (const oni::Parameter& parameter : params.parameters) {
    const auto value = parameter.key == "depth" ? std::nullopt : random_value(parameter, device);
    if (value) changes.push_back({params.owner, parameter.key, *value});
  }
  return changes;
}

std::vector<oni::SetParam> resetting_changes(const oni::Params& params) {
  std::vector<oni::SetParam> changes;
  for (const oni::Parameter& parameter : params.parameters) {
    if (parameter.value != parameter.fallback)
      changes.push_back({params.owner, parameter.key, parameter.fallback});
  }
  return changes;
}

}  // namespace

const std::vector<ParameterButton>& parameter_buttons() {
  static const std::vector<ParameterButton> buttons = {{"Again", same_seed},
                                                       {"New seed", new_seed},
                                                       {"Randomize", random_changes},
                                                       {"Reset", resetting_changes}};
  return buttons;
}

std::string command_line_of(const oni::Params& params) {
  std::vector<std::string> words = params.command;
  for (const oni::Parameter& parameter : params.parameters)
    set_option(words, parameter, parameter.value);
  return quoted(words);
}

std::string with_change(const std::string& arguments, const oni::Params& params,
                        const oni::SetParam& change) {
  const auto parameter = std::ranges::find(params.parameters, change.key, &oni::Parameter::key);
  if (parameter == params.parameters.end()) return arguments;
  std::vector<std::string> words = base::split_words(arguments);
  set_option(words, *parameter, change.value);
  return quoted(words);
}

}  // namespace scene
