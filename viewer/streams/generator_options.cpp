#include "viewer/streams/generator_options.hpp"

#include <map>
#include <mutex>

#include "base/text.hpp"
#include "oni/child.hpp"

namespace viewer {
namespace {

std::string help_of(const std::string& generator) {
  std::string help;
  oni::Loop loop;
  const oni::Pending patience = loop.after(std::chrono::seconds(30), [&] { loop.stop(); });
  try {
    const oni::Child child(loop, {.command = {oni::find_program(generator), "--help"},
                                  .text_output = true,
                                  .on_line = [&](const std::string& line) { help += line + '\n'; },
                                  .on_exit = [&](const std::string&) { loop.stop(); }});
    loop.run();
  } catch (const std::runtime_error&) {
    return "";
  }
  return help;
}

}  // namespace

std::vector<OfferedOption> options_in_help(std::string_view help) {
  std::vector<OfferedOption> options;
  for (std::string_view line : base::split(help, "\n")) {
    // Names come first, with commas between them. One blank leads to a value, and more to the
    // description, whose further lines are indented deeply.
    std::vector<std::string> names;
    for (bool more = line.find_first_not_of(' ') <= 10; more;) {
      line = base::trim(line);
      if (line.size() < 2 || line[0] != '-' || line[1] == ' ') break;
      names.emplace_back(line.substr(0, line.find_first_of(" ,")));
      line.remove_prefix(names.back().size());
      more = line.starts_with(',');
      if (more) line.remove_prefix(1);
    }
    const bool takes_value = line.size() > 1 && line[1] != ' ';
    for (std::string& name : names) options.push_back({std::move(name), takes_value});
  }
  return options;
}

const std::vector<OfferedOption>& options_of(const std::string& generator) {
  static std::mutex mutex;
  static std::map<std::string, std::vector<OfferedOption>> known;
  const std::lock_guard lock(mutex);
  const auto [entry, is_new] = known.try_emplace(generator);
  if (is_new) entry->second = options_in_help(help_of(generator));
  return entry->second;
}

}  // namespace viewer
