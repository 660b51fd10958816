#pragma once

// What the times of two stored files cannot tell from a slowdown.

#include <string>
#include <vector>

#include "bench/regress/statistics.hpp"
#include "io/results/benchmark_file.hpp"

namespace sphbench {

/// With fewer interleaved repetitions, a spell could meet most of one benchmark's and spare others.
inline constexpr std::size_t least_interleaved = 9;

/// Repetitions share one process and one moment, so they miss the noise between runs. It shows in
/// how the benchmarks' ratios scatter, since a change to a program leaves most of them alone.
struct NoiseBetweenRuns {
  double scatter = 0;
  /// The machine's speed wanders, so any benchmark may have met a slow spell.
  bool is_unsteady = false;
  /// Most benchmarks took as long in both runs, so no spell lasted through either.
  bool is_at_one_level = false;
};

NoiseBetweenRuns noise_between_runs(const std::vector<Estimate>& changes);

/// Its repetitions agree as no clock's readings do, so its time is computed.
bool has_no_clock(const Measured& measured);

/// Widens the interval by what one process's addresses can do to its times.
Interval allowing_for_layout(const Interval& change);
/// Widens it by what a busy neighbour can do. `scale` is baseline_scale().
Interval allowing_for_spell(const Interval& change, const Measured& before, const Measured& after,
                            double scale);

/// The warning for so many undecided benchmarks, among those of Google Benchmark's own files.
std::string what_would_decide(std::size_t undecided, std::size_t among_googles);

}  // namespace sphbench
