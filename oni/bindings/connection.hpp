#pragma once

#include <deque>

#include "oni/bindings/c/oni.h"
#include "oni/tcp.hpp"

/// A link for callers with no event loop, as those in C and Java are. The calling thread's loop
/// runs only while a call waits.
struct oni_connection {  // NOLINT(readability-identifier-naming): its name in C
 public:
  /// An error of one of the three grades.
  struct Failure : std::runtime_error {
    Failure(int which, const std::string& why) : std::runtime_error(why), grade(which) {}
    int grade;
  };
  using Deliver = std::function<void(oni_connection&, const oni::Command&)>;

  oni_connection(unsigned flags, const oni_callbacks* given);
  oni_connection(const oni_connection&) = delete;
  oni_connection& operator=(const oni_connection&) = delete;
  ~oni_connection();

  void connect(const std::string& host, int port);
  void accept(int port);
  /// As a generator's options say.
  void open(const std::vector<std::string>& arguments);
  void send(const oni::Command& command);
  void finish();
  bool has_ended() const { return ending_.has_value(); }

  /// Of anything that a call here throws.
  static int grade_of(const std::exception& error);
  /// Those of this thread.
  static const std::vector<oni_connection*>& all();
  /// As oni_recv(), but throws its errors.
  static int receive(const std::vector<oni_connection*>& from, int most, int milliseconds,
                     const Deliver& deliver);

  const oni_callbacks callbacks;

 private:
  void adopt(std::unique_ptr<oni::Link> link);
  void flush();

  bool buffered_;
  /// Whether we called, and so owe the end of the stream.
  bool greeted_ = false;
  bool piped_ = false;
  std::unique_ptr<oni::Link> link_;
  std::deque<std::variant<oni::Command, Failure>> inbox_;
  std::optional<Failure> ending_;
};
