#include "oni/fast/read_ahead.hpp"

#include <mutex>

#include "oni/fast/workers.hpp"

namespace oni {
namespace {

/// A block stays in a core's cache. A much smaller one is decoded sooner than a worker wakes.
constexpr std::size_t block_bytes = 64 << 10;
constexpr std::size_t least_shared_bytes = 16 << 10;

}  // namespace

struct ReadAhead::Block {
  void decode() {
    try {
      arrivals.reserve(ends.size());
      std::size_t begin = 0;
      for (const std::size_t end : ends) {
        arrivals.push_back(
            packing::read(std::string_view(text).substr(begin, end - begin), invited));
        begin = end;
      }
    } catch (...) {
      failure = std::current_exception();
    }
  }

  bool invited = false;
  std::string text;
  std::vector<std::size_t> ends;
  /// Of its frames, with their headers.
  std::size_t bytes = 0;
  bool is_shared = false;
  std::vector<packing::Arrival> arrivals;
  std::exception_ptr failure;
  /// Guarded by the signal's mutex.
  bool is_done = false;
  bool is_awaited = false;
};

struct ReadAhead::Signal {
  std::mutex mutex;
  Task on_ready;
};

ReadAhead::ReadAhead(Task on_ready) : signal_(std::make_shared<Signal>()) {
  signal_->on_ready = std::move(on_ready);
}

void ReadAhead::stop() {
  const std::lock_guard lock(signal_->mutex);
  signal_->on_ready = nullptr;
}

void ReadAhead::take(Deframer& frames, std::size_t frame_limit, bool invited) {
  std::shared_ptr<Block> block;
  while (bytes_ < most_bytes) {
    std::optional<std::string_view> frame;
    try {
      frame = frames.next(frame_limit);
    } catch (const BadFrame&) {  // NOLINT(bugprone-empty-catch): the link meets it in its turn.
    }
    if (!frame) break;
    const bool is_bulk = packing::is_plain_bulk(*frame);
    if (block && is_bulk) start(std::exchange(block, nullptr));
    if (!block) block = std::make_shared<Block>();
    block->invited = invited;
    block->bytes += frame_header_size + frame->size();
    if (is_bulk) {
      block->arrivals.push_back(packing::read(*frame, invited));
    } else {
      block->ends.push_back((block->text += *frame).size());
    }
    if (is_bulk || block->bytes >= block_bytes) start(std::exchange(block, nullptr));
  }
  if (block) start(std::move(block));
}

void ReadAhead::start(std::shared_ptr<Block> block) {
  blocks_.push_back(block);
  bytes_ += block->bytes;
  if (block->text.size() < least_shared_bytes) return block->decode();
  block->is_shared = true;
  ++shared_blocks_;
  workers::submit(
      [block = std::move(block), signal = signal_, spent = std::exchange(spent_, {})]() mutable {
        spent.clear();
        block->decode();
        const std::lock_guard lock(signal->mutex);
        block->is_done = true;
        if (block->is_awaited && signal->on_ready) signal->on_ready();
      });
}

packing::Arrival* ReadAhead::next() {
  if (blocks_.empty()) {
    spent_.clear();
    return nullptr;
  }
  Block& block = *blocks_.front();
  if (given_ == 0 && block.is_shared) {
    const std::lock_guard lock(signal_->mutex);
    block.is_awaited = true;
    if (!block.is_done) return nullptr;
  }
  const std::size_t index = given_++;
  if (given_ >= block.arrivals.size() + (block.failure ? 1 : 0)) {
    given_ = 0;
    bytes_ -= block.bytes;
    shared_blocks_ -= block.is_shared ? 1 : 0;
    if (!spent_.empty() && !spent_.back()->is_shared) spent_.pop_back();
    spent_.push_back(std::move(blocks_.front()));
    blocks_.pop_front();
  }
  if (index == block.arrivals.size()) std::rethrow_exception(block.failure);
  return &block.arrivals[index];
}

}  // namespace oni
