#include <cmath>

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Damps every velocity until the scene's settle time.
template <class Real>
class Settling final : public Term<Real> {
 public:
  Settling(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : dynamics_(dynamics) {}

  void after_step(const StepSpan& step) override {
    const Scene& scene = dynamics_.fluid.scene;
    if (step.start < scene.settle_time)
      dynamics_.scale_velocity(static_cast<Real>(std::exp(-scene.settle_damping * step.dt)));
  }

 private:
  Dynamics<Real>& dynamics_;
};

}  // namespace

extern constinit const TermEntry settling_term = term_entry<Settling>(
    "settling", [](const RunSetup& setup) { return setup.scene.settle_time > 0; });

}  // namespace sphbench
