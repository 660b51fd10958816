#pragma once

// The parts of the result record that `sweep` and `reproduce` fill.

#include <array>
#include <string>
#include <vector>

#include "io/results/chart.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {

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
};

struct Sweep {
  /// The keys of all its runs, in order, whether or not they have been run.
  std::vector<std::string> planned;
};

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
