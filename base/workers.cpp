#include "base/workers.hpp"

#include <utility>

#include "oni/fast/workers.hpp"

namespace base {

Workers::Workers(int count) {
  if (count == 0) count = oni::workers::cores();
  for (int worker = 1; worker < count; ++worker) {
    try {
      threads_.emplace_back([this, worker] { serve(worker); });
    } catch (const std::system_error&) {
      break;  // The system allows no more, and fewer do the same work.
    }
  }
}

Workers::~Workers() {
  const std::lock_guard lock(mutex_);
  closing_ = true;
  started_.notify_all();
}

void Workers::take_turns(int worker) {
  try {
    for (int index = next_++; index < end_; index = next_++) (*work_)(index, worker);
  } catch (...) {
    next_ = end_;
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
}

void Workers::serve(int worker) {
  std::unique_lock lock(mutex_);
  while (true) {
    started_.wait(lock, [this] { return closing_ || next_ < end_; });
    if (closing_) return;
    ++busy_;
    lock.unlock();
    take_turns(worker);
    lock.lock();
    if (--busy_ == 0) ended_.notify_one();
  }
}

void Workers::for_each(int end, const std::function<void(int, int)>& work) {
  std::unique_lock lock(mutex_);
  work_ = &work;
  end_ = end;
  next_ = 0;
  lock.unlock();
  started_.notify_all();
  take_turns(0);
  lock.lock();
  ended_.wait(lock, [this] { return busy_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Workers::for_rows(int rows, const std::function<void(int, int)>& work) {
  constexpr int band = 8;
  for_each((rows + band - 1) / band,
           [&](int index, int) { work(index * band, std::min(rows, (index + 1) * band)); });
}

}  // namespace base
