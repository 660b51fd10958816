// Tension at a free surface.

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Becker's attraction between pairs.
template <class Real>
class CohesionTerm final : public Term<Real> {
 public:
  CohesionTerm(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : fluid_(dynamics.fluid) {}

  void add_acceleration() override {
    const Scene& scene = fluid_.scene;
    fluid_.run(Cohesion<Real>{static_cast<Real>(scene.cohesion),
                              static_cast<Real>(scene.cohesion_core * scene.conventions.spacing),
                              fluid_.acceleration.write()});
  }

 private:
  Fluid<Real>& fluid_;
};

/// Hu and Adams' surface stress.
template <class Real>
class ColourTensionTerm final : public Term<Real> {
 public:
  ColourTensionTerm(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : fluid_(dynamics.fluid) {
    fluid_.fields.add_scratch("colour-gradient", gradient_);
  }

  void add_acceleration() override {
    fluid_.run(ColourGradient<Real>{fluid_.density.data(), gradient_.write()});
    fluid_.run(ColourTension<Real>{gradient_.read(), fluid_.density.data(),
                                   static_cast<Real>(fluid_.scene.colour_tension),
                                   fluid_.acceleration.write()});
  }

 private:
  Fluid<Real>& fluid_;
  VectorField<Real> gradient_;
};

}  // namespace

extern constinit const TermEntry cohesion_term = term_entry<CohesionTerm>(
    "cohesion", [](const RunSetup& setup) { return setup.scene.cohesion > 0; });
extern constinit const TermEntry colour_tension_term = term_entry<ColourTensionTerm>(
    "colour-tension", [](const RunSetup& setup) { return setup.scene.colour_tension > 0; });

}  // namespace sphbench
