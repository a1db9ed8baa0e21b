#pragma once

#include "arranger/engine/operator.hpp"
#include "oni/frames.hpp"

namespace arranger {

/// Messages kept in a nameless temporary file, with one place to read from. Small amounts never
/// reach the disk. Everything throws std::system_error.
class Spool {
 public:
  void append(const Message& message);
  /// Frames whose names are complete.
  void append_frames(std::string_view frames);
  std::size_t size() const { return written_ + buffer_.size(); }

  void rewind();
  /// Moves the place to the end.
  void skip();
  bool has_unread() const { return read_ < size() || frames_.pending() != 0; }
  /// Use either this or read_bytes() between two rewinds.
  std::optional<Message> next();
  /// Whole frames of what append_frames() was given: up to `most` bytes, or else one frame.
  std::string read_bytes(std::size_t most);

 private:
  void write(std::string_view bytes);
  /// From the place on, which stays.
  std::string look_ahead(std::size_t most) const;

  oni::Descriptor file_;
  std::size_t written_ = 0;
  std::string buffer_;
  std::size_t read_ = 0;
  oni::Deframer frames_;
  /// A `hello` in the file marks a change of scope, and holds its index here.
  std::vector<Scope> scopes_{nullptr};
  std::size_t scope_written_ = 0;
  std::size_t scope_read_ = 0;
};

/// A spool that stays about as large as the scene that its messages add up to.
class Journal : public Spool {
 public:
  /// To be told of each message that is appended.
  void note(const oni::Command& command);
  /// Replaces the history by its outcome, if enough of it is outdated and all of it has been read.
  void compact_if_due();

 private:
  /// About how many bytes compacting may save.
  std::size_t outdated_ = 0;
  std::size_t due_at_ = 2 << 20;
};

}  // namespace arranger
