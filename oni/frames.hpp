#pragma once

#include <filesystem>
#include <utility>

#include "oni/codec.hpp"

namespace oni {

/// A length that no frame can have. Nothing after it can be trusted, so the connection ends.
struct BadFrame : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The bytes of the frame that begins here, with its header, by as much of that as there is.
std::size_t first_frame_size(std::string_view bytes);

/// Cuts a stream of bytes into frames, however the bytes arrive.
class Deframer {
 public:
  /// Room to read into. Invalidates the frames handed out so far.
  std::span<char> space();
  /// Takes the first `count` bytes of space() as read.
  void commit(std::size_t count) { end_ += count; }
  /// Copies bytes in.
  void feed(std::string_view bytes);

  /// The body of the next frame, if it is all here. Throws BadFrame.
  std::optional<std::string_view> next(std::size_t limit = max_frame_size);
  /// Bytes not yet handed out. Any at the end of the input mean that it was cut short.
  std::size_t pending() const { return end_ - begin_; }

 private:
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

/// An open file descriptor, closed with its owner.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor other) noexcept;
  ~Descriptor();
  /// A second descriptor for what `number` refers to. Throws std::system_error.
  static Descriptor copy_of(int number);

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// Writes all the bytes, blocking if need be. On failure returns false, with errno set.
bool write_all(int descriptor, std::string_view bytes);

/// Reads the frames of a recording, in memory that does not grow with it.
class FrameFile {
 public:
  /// "-" is standard input. Throws std::system_error.
  explicit FrameFile(const std::filesystem::path& path);

  /// The next frame's body, valid until the next call. Throws BadFrame and std::system_error.
  std::optional<std::string_view> next();
  /// After the last frame: whether the file ends inside another.
  bool cut_short() const { return frames_.pending() != 0; }

 private:
  std::string name_;
  Descriptor file_;
  Deframer frames_;
};

}  // namespace oni
