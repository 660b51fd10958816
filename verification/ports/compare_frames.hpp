#pragma once

#include "verification/ports/compare_files.hpp"
#include "verification/runs/run.hpp"

namespace sphbench {

struct FramesRequest {
  const ParticleSource &a, &b;
  CompareOptions options{};
  /// Seconds between frames, for frames that do not give their times.
  std::optional<double> interval{};
  /// The simulation that the frames show. With it, B may diverge as fast as rounding makes our own
  /// float run diverge; without it, any divergence fails.
  std::optional<RunRequest> simulation{};
};

/// Pairs the frames in their order. Finds the first in which a position
/// is beyond tolerance, and judges aggregates over all of them.
Comparison compare_frames(const FramesRequest& request, std::vector<std::string>& warnings);

}  // namespace sphbench
