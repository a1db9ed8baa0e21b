#include "oni/fast/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

namespace oni::workers {
namespace {

class Pool {
 public:
  /// It is never destroyed, so that no thread can outlive it.
  static Pool& get() {
    static Pool* const pool = new Pool;
    return *pool;
  }

  int size() const { return size_; }

  void submit(Task task) {
    if (size_ == 0) return task();
    {
      const std::lock_guard lock(mutex_);
      tasks_.push_back(std::move(task));
    }
    waiting_.notify_one();
  }

 private:
  /// One thread applies what these prepare, and could not keep up with more.
  static constexpr int most_threads = 4;

  Pool() {
    const int wanted = std::min(cores() - 1, most_threads);
    try {
      for (; size_ < wanted; ++size_) std::thread([this] { serve(); }).detach();
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer will do.
    }
  }

  [[noreturn]] void serve() {
    while (true) next()();
  }

  Task next() {
    std::unique_lock lock(mutex_);
    waiting_.wait(lock, [this] { return !tasks_.empty(); });
    Task task = std::move(tasks_.front());
    tasks_.pop_front();
    return task;
  }

  int size_ = 0;
  std::mutex mutex_;
  std::condition_variable waiting_;
  std::deque<Task> tasks_;
};

/// A worker that comes too late finds no index left, and so never touches the caller's function.
class SharedLoop {
 public:
  SharedLoop(std::size_t end, const std::function<void(std::size_t)>& work)
      : end_(end), work_(work) {}

  void take_turns() {
    std::unique_lock lock(mutex_);
    while (next_ < end_) {
      const std::size_t index = next_++;
      lock.unlock();
      try {
        work_(index);
        lock.lock();
      } catch (...) {
        lock.lock();
        failure_ = std::current_exception();
      }
      if (++done_ == end_) ended_.notify_one();
    }
  }

  void wait() {
    std::unique_lock lock(mutex_);
    ended_.wait(lock, [this] { return done_ == end_; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  const std::size_t end_;
  const std::function<void(std::size_t)>& work_;
  std::mutex mutex_;
  std::condition_variable ended_;
  std::size_t next_ = 0;
  std::size_t done_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

int cores() {
  cpu_set_t allowed;
  return ::sched_getaffinity(0, sizeof allowed, &allowed) == 0
             ? CPU_COUNT(&allowed)
             : int(std::thread::hardware_concurrency());
}

void submit(Task task) { Pool::get().submit(std::move(task)); }

void for_each(std::size_t end, const std::function<void(std::size_t index)>& work) {
  const auto loop = std::make_shared<SharedLoop>(end, work);
  try {
    for (std::size_t i = 1; i < end && i <= std::size_t(Pool::get().size()); ++i)
      submit([loop] { loop->take_turns(); });
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): this thread does the rest.
  }
  loop->take_turns();
  loop->wait();
}

}  // namespace oni::workers
