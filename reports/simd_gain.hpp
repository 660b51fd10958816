#pragma once

#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

/// The fastest SIMD back end against `scalar`, on one pass or one solver's step.
struct SimdGain {
  std::string subject, backend;
  double scalar_ns = 0, simd_ns = 0;

  double factor() const { return scalar_ns / simd_ns; }
};

/// Among the timings of the kind, size and thread count of `like`.
std::vector<SimdGain> simd_gains(const Results& results, const Timing& like);
/// Of the kind "pass" or "step", at the largest size that was timed.
std::vector<SimdGain> largest_simd_gains(const Results& results, const std::string& kind);
/// What a step and the median pass gain. Empty unless both kinds of back end were timed.
std::string simd_line(const Results& results);

}  // namespace sphbench
