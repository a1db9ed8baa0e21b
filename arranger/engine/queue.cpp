#include "arranger/engine/queue.hpp"

#include <cassert>

namespace arranger {

namespace {

std::size_t weight_of(const Message& message) {
  return oni::weight(message.command) + message.riders.size() * sizeof(oni::Command);
}

}  // namespace

Queue::Queue(std::size_t capacity, bool remembers) : capacity_(capacity) {
  if (remembers) journal_.emplace();
}

void Queue::push(Message message) {
  const std::size_t bytes = weight_of(message);
  traffic_ += bytes;
  if (!spilled_ && credit_ > 0 && bytes_ >= capacity_) spilled_.emplace();
  if (spilled_) {
    spilled_->append(message);
    spilled_bytes_ += bytes;
  } else {
    entries_.push_back({std::move(message), bytes});
    bytes_ += bytes;
  }
}

const Message* Queue::peek() {
  if (!replayed_ && journal_) replayed_ = journal_->next();
  if (!replayed_ && std::exchange(owes_rest_, false)) replayed_ = {oni::Rest{}};
  if (replayed_) return &*replayed_;
  if (entries_.empty() && spilled_) {
    if (auto message = spilled_->next()) {
      spilled_bytes_ -= std::min(spilled_bytes_, weight_of(*message));
      entries_.push_back({std::move(*message), 0});
    }
    if (!spilled_->has_unread()) {
      spilled_.reset();
      spilled_bytes_ = 0;
    }
  }
  if (!entries_.empty()) return &entries_.front().message;
  assert(bytes_ == 0);
  credit_ = 0;
  return nullptr;
}

Message Queue::take() {
  if (replayed_) return *std::exchange(replayed_, std::nullopt);
  assert(!entries_.empty() && bytes_ >= entries_.front().bytes);
  Message message = std::move(entries_.front().message);
  bytes_ -= entries_.front().bytes;
  entries_.pop_front();
  at_rest_ = oni::is<oni::Rest>(message.command);
  if (journal_ && !oni::is<oni::Tick, oni::Rest, oni::Progress, oni::Report>(message.command)) {
    journal_->append(message);
    journal_->note(message.command);
    journal_->skip();
    journal_->compact_if_due();
  }
  return message;
}

void Queue::rewind() {
  if (!journal_) return;
  journal_->rewind();
  replayed_.reset();
  owes_rest_ = at_rest_;
}

}  // namespace arranger
