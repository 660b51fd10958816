#pragma once

#include "kernels/backend.hpp"

namespace sphbench {

struct MachineLimits {
  /// Reading from main memory.
  double bytes_per_second;
  /// A fused multiply-add counts as two.
  double flops_per_second;
};

/// The best of several tries with a SIMD back end's own instructions, on this many threads.
MachineLimits measure_limits(const Backend& backend, int threads);

}  // namespace sphbench
