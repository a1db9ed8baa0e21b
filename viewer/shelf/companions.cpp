#include "viewer/shelf/companions.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/text.hpp"
#include "oni/child.hpp"

namespace viewer {
namespace {

/// Once we have gone, a program on our pipes would be ended by its first warning. So a shell stays
/// to listen to it, and passes on what it has said only if it fails.
constexpr const char* chaperon = R"(said=$("$@" 2>&1 </dev/null >/dev/null) && exit; status=$?; )"
                                 R"(printf '%s\n' "$said" | tail -n 20 >&2; exit $status)";

/// Its last error and what follows that, or else its last line.
std::string failure_of(const std::string& program, const std::string& how,
                       std::vector<std::string> said) {
  std::erase(said, "");
  for (auto line = said.end(); line != said.begin();) {
    if ((--line)->find("error: ") != std::string::npos)
      return base::join(std::vector(line, said.end()), "\n");
  }
  return fmt::format("error: {} {}{}", program, how, said.empty() ? "" : ": " + said.back());
}

}  // namespace

Companions::~Companions() {
  for (Started& one : started_) one.loop.post([&one] { one.loop.stop(); });
}

void Companions::start(std::vector<std::string> command) {
  started_.remove_if([](const Started& one) {
    return one.listening.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  });
  const std::string program = std::exchange(command[0], oni::find_program(command[0]));
  command.insert(command.begin(), {"/bin/sh", "-c", chaperon, "sh"});
  Started& one = started_.emplace_back();
  one.listening = std::async(std::launch::async, [this, &loop = one.loop, program, command] {
    std::vector<std::string> said;
    std::string failure;
    const auto on_exit = [&](const std::string& how) {
      if (!how.empty()) failure = failure_of(program, how, said);
      loop.stop();
    };
    try {
      const oni::Child child(loop,
                             {.command = command,
                              .text_output = true,
                              .detached = true,
                              .on_line = [&](const std::string& line) { said.push_back(line); },
                              .on_exit = on_exit});
      loop.run();
    } catch (const std::exception& error) {
      failure = fmt::format("error: {}", error.what());
    }
    if (failure.empty()) return;
    const std::lock_guard lock(mutex_);
    failures_.push_back(failure);
    wake_();
  });
}

std::vector<std::string> Companions::take_failures() {
  const std::lock_guard lock(mutex_);
  return std::exchange(failures_, {});
}

}  // namespace viewer
