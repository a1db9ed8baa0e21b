#pragma once

#include <fmt/core.h>

#include <filesystem>

#include "oni/frames.hpp"

namespace base {

/// A file that takes its name only when it is whole. Until commit(), and if that is never reached,
/// the old file stays as it was. Everything throws std::system_error, which names the file.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  void write_frame(const oni::Command& command);
  template <class... Arguments>
  void print(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    write(fmt::format(format, std::forward<Arguments>(arguments)...));
  }
  /// The bytes of a plain value, as they are in memory.
  template <class T>
  void put(const T& value) {
    write({reinterpret_cast<const char*>(&value), sizeof value});
  }
  /// Replaces bytes that were written before.
  void overwrite(std::size_t offset, std::string_view bytes);
  std::size_t size() const { return flushed_ + buffer_.size(); }

  /// Writes out what is buffered, so that a full disk shows before anything is replaced.
  void flush();
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  /// Empty while the file has no name at all, which is how a killed process leaves no litter.
  std::string scratch_;
  /// A device or a pipe is written to directly, since it must not be replaced.
  bool in_place_ = false;
  oni::Descriptor file_;
  std::string buffer_;
  std::size_t flushed_ = 0;
};

}  // namespace base
