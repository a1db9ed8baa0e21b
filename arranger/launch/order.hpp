#pragma once

// The names of version 0.1.0.
#include "arranger/launch/job_spec.hpp"

namespace arranger {

using Order = JobSpec;
inline constexpr auto& order_keys = job_keys;
inline Order read_order(const Values& node, const Values& general, std::size_t number = 0) {
  return read_job_spec(node, general, number);
}

}  // namespace arranger
