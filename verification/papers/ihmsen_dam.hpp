#pragma once

#include "verification/papers/experiment.hpp"

namespace sphbench {

/// The breaking dam of Ihmsen's figure 5, at the bench's size. Steps are named as in the paper, and
/// grow with the spacing: that keeps both the CFL number and the iterations that depth demands.
class IhmsenDam {
 public:
  static constexpr double eta = 1e-4;

  /// Notes its choices on the bench.
  explicit IhmsenDam(Bench& bench);

  SolverSettings settings(const std::string& solver, double paper_dt) const {
    return fixed_step(solver, scale * paper_dt, eta);
  }

  Scene scene;
  double scale;
};

}  // namespace sphbench
