#pragma once

#include <deque>

#include "oni/fast/packing.hpp"
#include "oni/frames.hpp"
#include "oni/loop.hpp"

namespace oni {

/// Has the workers decode frames, a block at a time, and gives the results in their order.
/// All calls are made on one thread.
class ReadAhead {
 public:
  /// `on_ready` is called, on any thread, when next() has found nothing and now would.
  explicit ReadAhead(Task on_ready);
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead() { stop(); }

  /// Takes whole frames while there is room. A bad one is left where it is.
  void take(Deframer& frames, std::size_t frame_limit, bool invited);
  /// Valid until the next call. Null if there is none, or none yet. Throws what decoding threw.
  packing::Arrival* next();
  /// `on_ready` is not called after this.
  void stop();

  bool empty() const { return blocks_.empty(); }
  /// Whether the last of a block has been given, which makes room for another.
  bool is_between_blocks() const { return given_ == 0; }
  /// Whether the workers are in use, and would soon run out of work.
  bool wants_more() const { return shared_blocks_ > 0 && bytes_ < most_bytes / 2; }

 private:
  struct Block;
  struct Signal;
  static constexpr std::size_t most_bytes = 2 << 20;

  void start(std::shared_ptr<Block> block);

  std::shared_ptr<Signal> signal_;
  std::deque<std::shared_ptr<Block>> blocks_;
  /// Memory is freed fastest by the thread that took it, so these go back with the next block.
  std::vector<std::shared_ptr<Block>> spent_;
  std::size_t bytes_ = 0;
  std::size_t shared_blocks_ = 0;
  std::size_t given_ = 0;
};

}  // namespace oni
