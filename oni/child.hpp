#pragma once

#include "oni/link.hpp"

namespace oni {

/// The folder that holds the running program.
std::filesystem::path program_folder();

/// Looks beside the running program first, then along PATH. A name with a slash is taken as a
/// path from `folder`. Throws std::runtime_error.
std::filesystem::path find_program(const std::string& name,
                                   const std::filesystem::path& folder = ".");

/// A program that we started, with pipes for ONI on its standard input and output.
/// It gets a process group of its own, which ends when this object or this process does.
class Child {
 public:
  struct Options {
    /// The program's path, then its arguments. No shell is involved.
    std::vector<std::string> command;
    std::filesystem::path folder = ".";
    std::vector<std::pair<std::string, std::string>> environment;
    /// Reports standard output as lines of text too, in place of frames.
    bool text_output = false;
    /// Lets it outlive this object and this process. What it writes after that is lost.
    bool detached = false;
    /// A line of its standard error.
    std::function<void(const std::string& line)> on_line;
    /// After the last line. `failure` is empty for exit status 0, else says what happened.
    std::function<void(const std::string& failure)> on_exit;
    /// If given, takes lines from its standard output until it returns true. The frames begin
    /// there, so the link must not be started before.
    std::function<bool(const std::string& line)> on_preamble;
    /// For a program that must tidy up elsewhere: it is asked to end, and killed only this much
    /// later. Nothing waits for that, and if this process ends first, it is not killed at all.
    std::optional<Seconds> grace;
  };

  /// Throws std::runtime_error if the program cannot be started.
  Child(Loop& loop, Options options);
  ~Child();

  /// The link over its standard input and output. Can be taken once.
  std::unique_ptr<Link> take_link();
  /// Asks the process group to end, and kills it two seconds later, or after its grace.
  void terminate();

 private:
  class State;
  std::shared_ptr<State> state_;
};

}  // namespace oni
