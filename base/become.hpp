#pragma once

#include <unistd.h>

#include <system_error>

#include "oni/child.hpp"

namespace base {

/// Runs one of our programs in place of this one.
[[noreturn]] inline void become(const std::string& program, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), oni::find_program(program));
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  ::execv(pointers[0], pointers.data());
  throw std::system_error(errno, std::generic_category(), "cannot start " + program);
}

}  // namespace base
