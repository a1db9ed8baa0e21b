#pragma once

#include <cstddef>

#include "oni/loop.hpp"

/// A few threads that help to take streams in. They start with the first task, and sleep between
/// tasks until the process ends.
namespace oni::workers {

/// Those that this process may run on.
int cores();

/// Runs the task on one of them, or at once if there is only one core. It must not throw.
void submit(Task task);

/// Calls `work` for every index below `end`, on the workers and on this thread, and returns when
/// all are done. Throws what one of the calls threw.
void for_each(std::size_t end, const std::function<void(std::size_t index)>& work);

}  // namespace oni::workers
