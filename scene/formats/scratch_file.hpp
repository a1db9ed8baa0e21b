#pragma once

#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <memory>

namespace scene {

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using ScratchFile = std::unique_ptr<std::FILE, CloseFile>;

/// A nameless file in TMPDIR, which std::tmpfile() would ignore. Null if there can be none.
inline ScratchFile open_scratch_file() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "anima-XXXXXX";
  const int descriptor = error ? -1 : ::mkstemp(path.data());
  if (descriptor < 0) return nullptr;
  ::unlink(path.c_str());
  return ScratchFile(::fdopen(descriptor, "w+b"));
}

}  // namespace scene
