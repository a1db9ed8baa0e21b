#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>

/// libFuzzer targets. Each may refuse its input with a std::runtime_error, and in no other way.
namespace fuzz {

using Targets = std::map<std::string, std::function<void(std::string_view input)>>;

Targets stream_targets();
Targets file_targets();
Targets text_targets();

/// Writes the input into the current folder, and returns the name.
std::string saved(std::string_view input, const std::string& extension);

/// Aborts unless the condition holds.
void require(bool condition, const std::string& what);
/// Runs the work, and takes a refusal as a result.
void refusable(const std::function<void()>& work);

}  // namespace fuzz
