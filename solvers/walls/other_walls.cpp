// Walls of one layer, other than weighted boundary particles.

#include <algorithm>

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Unweighted boundary particles count as fluid particles. Penalty walls add no density.
template <class Real>
class WallWeights final : public Term<Real> {
 public:
  WallWeights(Dynamics<Real>& dynamics, const RunSetup& setup) {
    const Scene& scene = setup.scene;
    dynamics.fluid.neighbourhood().change_boundary([&](Boundary<Real>& boundary) {
      if (scene.walls == WallModel::balanced)
        return boundary.balance(scene.conventions, dynamics.fluid.team);
      const double mass = scene.walls == WallModel::unweighted ? scene.conventions.mass : 0;
      std::fill(boundary.mass.begin(), boundary.mass.end(), static_cast<Real>(mass));
    });
  }
};

template <class Real>
class WallPenaltyTerm final : public Term<Real> {
 public:
  WallPenaltyTerm(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : fluid_(dynamics.fluid) {}

  void add_acceleration() override {
    fluid_.run(WallPenalty<Real>{static_cast<Real>(fluid_.scene.nominal_sound_speed()),
                                 fluid_.acceleration.write()});
  }

 private:
  Fluid<Real>& fluid_;
};

/// For unweighted walls: puts back particles that came within a spacing of one, and stops their
/// approach (Ihmsen et al. 2010). Each correction is counted.
template <class Real>
class WallCorrector final : public Term<Real> {
 public:
  WallCorrector(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : fluid_(dynamics.fluid) {
    fluid_.fields.add_scratch("wall-displacement", displacement_);
  }

  void after_move(const StepSpan& /*step*/) override {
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
    corrections_ += fluid_.tally(correct).sum;
  }

  void report(Figures& figures) const override { figures["position-corrections"] = corrections_; }
  void keep(const Archive& archive) override { archive("corrections", corrections_); }

 private:
  Fluid<Real>& fluid_;
  /// Zero between uses.
  VectorField<Real> displacement_;
  double corrections_ = 0;
};

}  // namespace

extern constinit const TermEntry wall_weights_term =
    term_entry<WallWeights>("wall-weights", [](const RunSetup& setup) {
      return setup.scene.walls != WallModel::weighted &&
             setup.scene.walls != WallModel::extrapolated;
    });
extern constinit const TermEntry wall_penalty_term = term_entry<WallPenaltyTerm>(
    "wall-penalty", [](const RunSetup& setup) { return setup.scene.walls == WallModel::penalty; });
extern constinit const TermEntry wall_correction_term = term_entry<WallCorrector>(
    "wall-correction",
    [](const RunSetup& setup) { return setup.scene.walls == WallModel::unweighted; });

}  // namespace sphbench
