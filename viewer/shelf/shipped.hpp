#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// The examples and the manual, where they are installed or in the tree that was built.
namespace viewer {

struct Example {
  std::filesystem::path path;
  /// The comment that the file begins with.
  std::string summary;
  /// Empty if there is none.
  std::filesystem::path picture;
};

/// In order of folder and name.
std::vector<Example> shipped_examples();
bool is_shipped(const std::filesystem::path& file);
/// The manual's page of that name, such as "lsystem". Empty if it is not there.
std::filesystem::path manual_page(const std::string& name);

}  // namespace viewer
