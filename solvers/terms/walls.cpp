#pragma once

// The other walls than weighted boundary particles.

#include <algorithm>

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Unweighted boundary particles count as fluid particles. Penalty walls add no density.
template <class Real>
void weigh_walls(Fluid<Real>& fluid) {
  if (fluid.scene.walls == WallModel::weighted) return;
  if (fluid.scene.walls == WallModel::balanced) {
    return fluid.neighbourhood().change_boundary(
        [&](Boundary<Real>& boundary) { boundary.balance(fluid.scene.conventions, fluid.team); });
  }
  const double mass = fluid.scene.walls == WallModel::unweighted ? fluid.scene.conventions.mass : 0;
  fluid.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
    std::fill(boundary.mass.begin(), boundary.mass.end(), static_cast<Real>(mass));
  });
}

/// For unweighted walls: puts back particles that came within a spacing of one, and stops their
/// approach (Ihmsen et al. 2010). Each correction is counted.
template <class Real>
class WallCorrector {
 public:
  explicit WallCorrector(Fluid<Real>& fluid)
      : fluid_(fluid), is_on_(fluid.scene.walls == WallModel::unweighted) {
    if (is_on_) fluid.keep_sized(displacement_);
  }

  /// Follows the move, while the neighbours are still those from before it.
  void apply() {
    if (!is_on_) return;
    fluid_.run(WallCorrection<Real>{static_cast<Real>(fluid_.scene.conventions.spacing),
                                    displacement_.write()});
    const auto correct = [x = fluid_.position.write(), v = fluid_.velocity.write(),
                          displacement = displacement_.write()](std::size_t i) {
      const Vec3<Real> push = displacement[i];
      const Real square = dot(push, push);
      if (square == 0) return Real{0};
      displacement.set(i, {});
      x.add(i, push);
      v.add(i, std::max<Real>(-dot(v[i], push), 0) / square * push);
      return Real{1};
    };
    corrections_ += fluid_.team.tally_particles(fluid_.size(), correct).sum;
  }

  void report(Figures& figures) const {
    if (is_on_) figures["position-corrections"] = corrections_;
  }

 private:
  Fluid<Real>& fluid_;
  bool is_on_;
  /// Zero between uses.
  VectorField<Real> displacement_;
  double corrections_ = 0;
};

}  // namespace sphbench
