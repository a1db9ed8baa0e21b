#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

/// How a program tells its user what went wrong.
namespace base {

/// The program was called wrongly: exit status 2.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A fault whose text names its own place and grade, and is shown as it is.
struct LocatedError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Writes "program: text" to standard error. A text that names a place in a file stands alone.
void tell(const std::string& text);

/// Runs a program's body with its arguments, reports what it throws, and returns the exit status.
int run_program(int argc, char** argv,
                const std::function<int(const std::vector<std::string>&)>& body);

}  // namespace base
