#include "generators/kit/session.hpp"

#include "grammars/source.hpp"
#include "grammars/text.hpp"

namespace kit {

using grammars::UsageError;

Session::Session(Options given, std::string kind)
    : options(std::move(given)),
      kind_(std::move(kind)),
      stage_(
          shapes,
          [this](const oni::Command& command) {
            send(command);
            if (expected_parts_ > 0) progress(double(stage_.placed() / expected_parts_));
          },
          options.flat, options.max_parts) {}

std::filesystem::path Session::file(const std::vector<std::string>& extensions) const {
  const std::string expected = grammars::join(extensions, " or ");
  if (options.files.size() != 1) {
    throw UsageError(
        fmt::format("{} files given, expected one: {}", options.files.size(), expected));
  }
  if (std::ranges::count(extensions, grammars::extension_of(options.files[0])) == 0) {
    throw UsageError(fmt::format("cannot read {}: expected {}", options.files[0], expected));
  }
  return options.files[0];
}

std::optional<std::string> Session::text_setting(const std::string& name) {
  known_settings_.insert(name);
  const auto found = options.settings.find(name);
  return found == options.settings.end() ? std::nullopt : std::optional(found->second);
}

double Session::setting(const std::string& name, double fallback, double least, double most) {
  const auto text = text_setting(name);
  if (!text) return fallback;
  const std::string word = grammars::lower(*text);
  const auto value = grammars::to_number(word == "true" ? "1" : word == "false" ? "0" : word);
  if (!value) {
    throw UsageError(fmt::format("--set {}={}: expected a number{}", name, *text,
                                 text->find(',') != text->npos ? ", with a decimal point" : ""));
  }
  if (*value < least || *value > most) {
    throw UsageError(
        fmt::format("--set {}={}: expected a value from {} to {}", name, *text, least, most));
  }
  return *value;
}

void Session::check_settings() const {
  for (const auto& [name, value] : options.settings) {
    if (known_settings_.contains(name)) continue;
    throw UsageError(
        fmt::format("--set {}: there is nothing of that name to set{}", name,
                    grammars::suggestion(name, {known_settings_.begin(), known_settings_.end()})));
  }
}

Destination& Session::destination() {
  if (destination_) return *destination_;
  check_settings();
  if (options.inputs) throw Stopped();
  const std::string name =
      options.files.empty() ? kind_ : std::filesystem::path(options.files[0]).filename().string();
  // The rate is set first, since the receiver may change it as soon as it is connected.
  pacer_.set_rate(options.rate.value_or(default_rate_));
  destination_.emplace(options, grammars::to_utf8(options.stream.empty() ? name : options.stream),
                       pacer_);
  if (!destination_->is_live()) pacer_.set_rate(0);
  return *destination_;
}

void Session::send(const oni::Command& command) {
  checkpoint();
  destination().send(command);
}

void Session::tick() {
  stage_.flush();
  send(oni::Tick{});
  pacer_.wait_for_tick();
}

void Session::show_steps(int depth, const std::function<void(int)>& derive) {
  if (options.inputs) throw Stopped();
  for (int step = options.grow ? 0 : depth; step <= depth; ++step) {
    pacer_.wait_for_tick();
    stage_.strike();
    derive(step);
    stage_.flush();
    send(oni::Tick{});
  }
}

void Session::show(const std::function<void()>& derive) {
  show_steps(0, [&](int) { derive(); });
}

void Session::progress(double fraction) {
  checkpoint();
  if (bar_.update(fraction) && destination_) send(oni::Progress{std::clamp(fraction, 0.0, 1.0)});
}

void Session::run(const std::function<void(Session&)>& body) {
  try {
    try {
      body(*this);
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the stream just ends early.
    }
    bar_.clear();
    if (destination_) destination_->finish(stats);
  } catch (const oni::LinkError&) {
    if (!destination_ || !destination_->was_told_to_stop()) throw;
  }
}

}  // namespace kit
