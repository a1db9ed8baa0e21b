#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <string>

/// What the window shows and what can be done in it, apart from any toolkit.
namespace viewer {

/// What the viewer has had to say. Each message is current for some seconds, and then only listed.
class Messages {
 public:
  using Time = std::chrono::steady_clock::time_point;
  enum class Grade { note, warning, error };
  struct Entry {
    std::string text;
    Grade grade;
  };

  /// The grade is the first of "error: " and "warning: " to begin the text or follow a ": ".
  void say(const std::string& text, Time now = std::chrono::steady_clock::now());
  /// Oldest first.
  const std::deque<Entry>& all() const { return entries_; }
  /// The newest, unless a graver one came just before it.
  const std::optional<Entry>& current() const { return current_; }
  /// The text that a warning or an error may have been about has changed.
  void drop_fault();
  /// Returns whether the current message has just run out.
  bool expire(Time now);
  std::optional<Time> next_expiry() const;

 private:
  std::deque<Entry> entries_;
  std::optional<Entry> current_;
  Time since_;
};

}  // namespace viewer
