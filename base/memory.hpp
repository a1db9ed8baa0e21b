#pragma once

namespace base {

/// The bytes that this process may use: the least of the machine's memory, `ulimit` and its
/// control group.
double memory_limit();

}  // namespace base
