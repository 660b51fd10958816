#pragma once

namespace sphbench {

struct Convergence {
  int iterations = 0;
  /// The solve stopped at the iteration cap, short of its target.
  bool capped = false;
};

struct StepResult {
  double dt = 0;
  Convergence convergence{};
  /// DFSPH's second solve.
  int divergence_iterations = 0;
};

}  // namespace sphbench
