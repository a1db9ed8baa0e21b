#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

/// Which generator reads which file. Each generator says so in a file KIND.reads, which
/// docs/extending.md describes.
namespace base {

struct FileKind {
  /// As in "anima-lsystem".
  std::string program;
  /// The extensions of the files that it cannot do without. They are looked for beside it.
  std::vector<std::string> needs;
  /// The extensions of further files that go to the same run, if they are given.
  std::vector<std::string> takes;
};

/// By extension, which is in lower case and has its dot.
using FileKinds = std::map<std::string, FileKind>;

/// Adds what the text of a .reads file says, in place of what was known of the same extensions.
/// Returns a warning for each line that it had to skip.
std::vector<std::string> add_file_kinds(FileKinds& kinds, const std::filesystem::path& path,
                                        std::string_view text);

/// Those of our own generators, and of all that are installed.
const FileKinds& file_kinds();

/// Null if no generator reads such a file.
const FileKind* kind_of(const std::filesystem::path& file);

/// The file, and those beside it under the same name that its generator needs.
std::vector<std::string> with_needed_files(const std::filesystem::path& file);

/// Sorts the files of a command line into one list for each run. A file that no generator reads,
/// or takes along, stands alone.
std::vector<std::vector<std::string>> group_into_runs(const std::vector<std::string>& files);

}  // namespace base
