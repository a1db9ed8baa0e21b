#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/messages.hpp"

namespace base {

/// A program's options, read with CLI11. `names` is as in "-p,--port", and `value` is the word
/// that stands for the argument in the help. An option given twice takes the last value.
class CommandLine {
 public:
  CommandLine(const std::string& program, const std::string& description);
  ~CommandLine();

  void flag(const std::string& names, bool& target, const std::string& help);
  void flag(const std::string& names, std::function<void()> take, const std::string& help);
  /// `take` is called for every occurrence, and may throw UsageError.
  void option(const std::string& names, const std::string& value, const std::string& help,
              std::function<void(const std::string&)> take);
  void text(const std::string& names, const std::string& value, std::string& target,
            const std::string& help);
  void choice(const std::string& names, const std::vector<std::string>& choices,
              std::string& target, const std::string& help);
  /// `target` is a number or an optional one; an integer refuses fractions.
  template <class Number>
  void number(const std::string& names, const std::string& value, Number& target, double least,
              double most, const std::string& help) {
    option(names, value, help, [=, &target](const std::string& given) {
      using Value = typename decltype(std::optional(target))::value_type;
      target = Value(checked_number(names, given, least, most, std::is_integral_v<Value>));
    });
  }
  void positional(const std::string& name, std::vector<std::string>& target,
                  const std::string& help);
  void footer(const std::string& text);

  /// Returns false if it has answered --help or --version. Throws UsageError.
  /// Long options may be written with one dash, as in "-help".
  bool parse(std::vector<std::string> arguments);
  /// After parse(): whether the option was given.
  bool has(const std::string& name) const;

 private:
  static double checked_number(const std::string& names, const std::string& given, double least,
                               double most, bool whole);
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace base
