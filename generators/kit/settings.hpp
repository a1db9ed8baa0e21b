#pragma once

#include "generators/kit/options.hpp"

namespace kit {

/// The values that a generator lets its user change: with --set, or live with `setParam`.
/// Asking for one announces it. All throw base::UsageError if the given value will not do.
class Settings {
 public:
  using Range = std::pair<double, double>;
  static constexpr Range any{-1e300, 1e300};

  explicit Settings(Options& options) : options_(options) {}

  /// A value must lie within `limits`. A slider spans `usual`, by default round the fallback.
  double number(const std::string& name, double fallback, Range limits = any,
                std::optional<Range> usual = {});
  int integer(const std::string& name, int fallback, Range limits, std::optional<Range> usual = {});
  bool flag(const std::string& name, bool fallback);
  scene::Rgba colour(const std::string& name, scene::Rgba fallback);
  std::string choice(const std::string& name, const std::string& fallback,
                     const std::vector<std::string>& choices);
  /// What --set gives the name, if anything. It is not announced.
  std::optional<std::string> text(const std::string& name);
  /// --depth, or else the fallback.
  int depth(int fallback);
  /// A button that changes the options for the next derivation.
  void action(const std::string& name, std::function<void(Options&)> act);

  /// Throws if --set names something that nobody has asked for.
  void check() const;
  /// All that was asked for, and the seed.
  std::vector<oni::Parameter> announced() const;
  /// Takes the changes into the options, and forgets what was asked for.
  void start_over(const std::vector<oni::SetParam>& changes);

 private:
  double read(const std::string& name, const char* kind, double fallback, Range limits,
              std::optional<Range> usual);
  void announce(oni::Parameter parameter);

  Options& options_;
  std::vector<std::string> known_;
  std::vector<oni::Parameter> announced_;
  std::map<std::string, std::function<void(Options&)>> actions_;
};

}  // namespace kit
