#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace base {

/// Threads that sleep until there is a loop to share.
class Workers {
 public:
  /// With 0, as many as this process has cores. The calling thread counts as one.
  explicit Workers(int count = 0);
  ~Workers();

  int count() const { return int(threads_.size()) + 1; }
  /// Calls `work(index, worker)` for every index below `end`, and returns when all are done.
  /// Throws what one of them threw.
  void for_each(int end, const std::function<void(int index, int worker)>& work);
  /// The same for the rows of a picture, a few at a time, as [first, end).
  void for_rows(int rows, const std::function<void(int first, int end)>& work);

 private:
  void serve(int worker);
  void take_turns(int worker);

  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable ended_;
  const std::function<void(int, int)>* work_ = nullptr;
  int end_ = 0;
  std::atomic<int> next_ = 0;
  int busy_ = 0;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
};

}  // namespace base
