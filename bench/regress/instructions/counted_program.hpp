#pragma once

#include "bench/regress/contender.hpp"
#include "bench/regress/instructions/counting_tool.hpp"

namespace sphbench {

/// A program whose benchmarks' instructions are counted. Both sides start before either is waited
/// for, since neither can disturb the other. Calls throw Broken if it crashes or hangs.
class CountedProgram {
 public:
  CountedProgram() = default;
  CountedProgram(const CountedProgram&) = delete;
  CountedProgram& operator=(const CountedProgram&) = delete;
  virtual ~CountedProgram() = default;

  /// The next counts come from a new process, at that round's addresses.
  virtual void relaunch(std::size_t round) = 0;
  /// `native` is a plain run of the baseline, which says how many iterations are worth counting.
  virtual void start(const Measured& native) = 0;
  /// For one iteration. Nothing if the timed loop was not seen.
  virtual std::optional<InstructionCount> finish() = 0;
};

/// Any Google Benchmark program, launched once for each count.
std::unique_ptr<CountedProgram> counted_launches(const Entrant& entrant, const CountingTool& tool,
                                                 const RegressSettings& settings);

/// A build of sphbench. `states` must hold the steps' particles, which take too long to make here.
std::unique_ptr<CountedProgram> counted_worker(const Entrant& entrant,
                                               const std::filesystem::path& states,
                                               const CountingTool& tool,
                                               const RegressSettings& settings);

}  // namespace sphbench
