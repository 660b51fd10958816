#pragma once

// The parts of the result record that `sweep`, `converge` and `reproduce` fill.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "io/results/chart.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {

/// The measurement that says how far a run is from theory or data.
inline constexpr const char* theory_error_name = "theory-error";

/// What a run needs to be one of a sweep.
struct SweepEntry {
  /// The same wherever and whenever the same run is asked for.
  std::string key;
  std::string host;
  /// The processor and the build. Times are pooled only where this agrees.
  std::string host_kind;
  /// Its threads had to share their cores.
  bool oversubscribed = false;
  /// What was simulated, whichever the solver. Runs are pooled only where this agrees.
  std::string set_up{};
  /// A hash of the program. Only that program resumes from this run.
  std::string build{};
  /// As `set_up`, without the kernel, walls and other methods. Errors against theory are pooled
  /// where this agrees.
  std::string problem{};
  /// The same for runs that differ only in their spacing.
  std::string family{};
  /// What its theory-error stands for. Empty if it has none.
  std::string error{};
  /// Its solver did not bound the density sum, so `density_error` says little of it.
  bool evolved_density = false;
};

/// To rank the solvers by one of two errors, or to find the order of convergence.
enum class SweepGoal { compression, theory, order };

inline constexpr std::array<Named<SweepGoal>, 3> sweep_goal_names{
    {{"compression", SweepGoal::compression},
     {"theory", SweepGoal::theory},
     {"order", SweepGoal::order}}};

struct Sweep {
  /// The keys of all its runs, in order, whether or not they have been run.
  std::vector<std::string> planned;
  SweepGoal goal = SweepGoal::compression;
  std::optional<double> least_order{};
};

/// What refinement does to an error. `floor`: it fell, and then stopped. `flat`: it never fell.
enum class ErrorTrend { unknown, falls, floor, flat, grows };

inline constexpr std::array<Named<ErrorTrend>, 5> error_trend_names{
    {{"unknown", ErrorTrend::unknown},
     {"falls", ErrorTrend::falls},
     {"reaches a floor", ErrorTrend::floor},
     {"does not fall", ErrorTrend::flat},
     {"grows", ErrorTrend::grows}}};

/// `weaker`: in the claimed direction, but under half the claimed size.
enum class Standing { holds, weaker, fails };

inline constexpr std::array<Named<Standing>, 3> standing_names{
    {{"holds", Standing::holds}, {"weaker", Standing::weaker}, {"does not hold", Standing::fails}}};

struct Claim {
  std::string statement, paper, ours;
  Standing standing = Standing::fails;
};

struct Reproduction {
  std::string name, source;
  std::vector<Claim> claims{};
  /// The size that ran, and each detail that the paper leaves open.
  std::vector<std::string> choices{};
  std::vector<TextTable> tables{};
  std::vector<Chart> charts{};
  /// A claim that does not hold counts as a failed check.
  bool strict = false;
};

}  // namespace sphbench
