#include "base/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "base/text.hpp"

namespace base {

struct CommandLine::State {
  CLI::App app;
};

CommandLine::CommandLine(const std::string& program, const std::string& description)
    : state_(std::make_unique<State>()) {
  state_->app.name(program)->description(description);
  state_->app.set_help_flag("--help", "Show this help");
  state_->app.set_version_flag("--version", program + " " ANIMA_VERSION, "Show the version");
}

CommandLine::~CommandLine() = default;

void CommandLine::flag(const std::string& names, bool& target, const std::string& help) {
  flag(
      names, [&target] { target = true; }, help);
}

void CommandLine::flag(const std::string& names, std::function<void()> take,
                       const std::string& help) {
  state_->app.add_flag_callback(names, std::move(take), help);
}

bool CommandLine::has(const std::string& name) const { return state_->app.count(name) > 0; }

void CommandLine::option(const std::string& names, const std::string& value,
                         const std::string& help, std::function<void(const std::string&)> take) {
  const auto take_all = [take = std::move(take)](const CLI::results_t& results) {
    for (const std::string& result : results) take(result);
    return true;
  };
  state_->app.add_option(names, take_all, help)->type_name(value)->take_all();
}

void CommandLine::text(const std::string& names, const std::string& value, std::string& target,
                       const std::string& help) {
  option(names, value, help, [&target](const std::string& given) { target = given; });
}

void CommandLine::choice(const std::string& names, const std::vector<std::string>& choices,
                         std::string& target, const std::string& help) {
  option(names, join(choices, "|"), help, [=, &target](const std::string& given) {
    target = lower(given);
    if (std::ranges::count(choices, target) == 0) {
      throw UsageError(
          fmt::format("{} cannot be '{}'{}", names, given, suggestion(given, choices)));
    }
  });
}

double CommandLine::checked_number(const std::string& names, const std::string& given, double least,
                                   double most, bool whole) {
  const auto value = to_number(given);
  if (!value || *value < least || *value > most || (whole && *value != std::floor(*value))) {
    throw UsageError(fmt::format("{} is '{}', expected a {}number from {} to {}", names, given,
                                 whole ? "whole " : "", least, most));
  }
  return *value;
}

void CommandLine::positional(const std::string& name, std::vector<std::string>& target,
                             const std::string& help) {
  const auto take = [&target](const CLI::results_t& results) {
    target = results;
    return true;
  };
  state_->app.add_option(name, take, help)->expected(-1)->take_all();
}

void CommandLine::footer(const std::string& text) { state_->app.footer(text); }

bool CommandLine::parse(std::vector<std::string> arguments) {
  CLI::App& app = state_->app;
  std::vector<std::string> known;
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (std::string& argument : arguments) {
    if (argument == "--") break;
    // A word processor makes one long dash of two hyphens.
    for (const std::string& meant :
         {with_ascii_minus(argument), '-' + with_ascii_minus(argument)}) {
      if (std::ranges::count(known, meant) != 0) argument = meant;
    }
  }
  std::ranges::reverse(arguments);
  try {
    app.parse(arguments);
    return true;
  } catch (const CLI::Success& request) {
    app.exit(request);
    return false;
  } catch (const CLI::ExtrasError&) {
    const std::string extra = app.remaining().front();
    throw UsageError(fmt::format("unknown option '{}'{}", extra, suggestion(extra, known)));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
}

}  // namespace base
