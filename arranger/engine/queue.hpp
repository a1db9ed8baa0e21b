#pragma once

#include "arranger/engine/spool.hpp"

namespace arranger {

/// The messages on their way along one stream, bounded in bytes.
class Queue {
 public:
  /// With `remembers`, what was taken can be taken again after rewind().
  Queue(std::size_t capacity, bool remembers);

  bool full() const { return bytes_ + spilled_bytes_ >= capacity_ + credit_; }
  void push(Message message);
  const Message* peek();
  Message take();

  /// Makes room for as much again, on disk. That is the way out when a graph that forks and joins
  /// would otherwise wait for itself.
  void extend() { credit_ = bytes_ + spilled_bytes_; }
  /// Puts the scene that has been taken so far, without its ticks, before what is waiting.
  void rewind();
  /// All that was ever pushed.
  std::uint64_t traffic() const { return traffic_; }

 private:
  struct Entry {
    Message message;
    std::size_t bytes;
  };

  std::size_t capacity_;
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
  std::uint64_t traffic_ = 0;

  std::size_t credit_ = 0;
  std::optional<Spool> spilled_;
  std::size_t spilled_bytes_ = 0;

  std::optional<Journal> journal_;
  std::optional<Message> replayed_;
  /// Whether the last message taken was `rest`, and whether a replay has still to end with one.
  bool at_rest_ = false;
  bool owes_rest_ = false;
};

}  // namespace arranger
