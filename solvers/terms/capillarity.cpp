#include <cmath>
#include <numbers>

#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

// In units of the spacing and of capillary_time(). Without the repulsion, a drop of water throws
// off its outer particles within a few swings. With a third of the viscosity, a pool of water never
// calms down after a splash.
constexpr double surface_viscosity = 0.3, repulsion = 10, repulsion_core = 0.9;
// Half of what the repulsion allows, and 0.4 of Brackbill's limit at a support of 3 spacings.
constexpr double longest_step = 0.2;

/// That of a ripple whose size is one spacing.
double capillary_time(const Scene& scene) {
  const Conventions& c = scene.conventions;
  return std::sqrt(c.rest_density * std::pow(c.spacing, 3) / scene.sigma);
}

/// The tension of a free surface, in N/m.
template <class Real>
class Capillarity final : public Term<Real> {
 public:
  Capillarity(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : fluid_(dynamics.fluid) {
    fluid_.fields.add_scratch("fill-gradient", fill_gradient_);
    fluid_.fields.add_scratch("surface-normal", normal_);
    fluid_.fields.add_scratch("surface-turning", turning_);
    fluid_.fields.add_scratch("surface-spread", spread_);
  }

  void add_acceleration() override {
    const Scene& scene = fluid_.scene;
    const double d = scene.conventions.spacing;
    const double time = capillary_time(scene);
    const double cotangent = std::tan((90 - scene.contact_angle) * std::numbers::pi / 180);
    fluid_.run(FillGradient<Real>{fill_gradient_.write()});
    fluid_.run(
        SurfaceNormal<Real>{fill_gradient_.read(), static_cast<Real>(cotangent), normal_.write()});
    fluid_.run(SurfaceBending<Real>{normal_.read(), turning_.data(), spread_.data()});
    fluid_.run(CapillaryForce<Real>{normal_.read(), turning_.data(), spread_.data(),
                                    static_cast<Real>(scene.sigma), fluid_.acceleration.write()});
    fluid_.run(SurfaceDamping<Real>{
        normal_.read(), fluid_.velocity.read(), static_cast<Real>(surface_viscosity * d * d / time),
        static_cast<Real>(repulsion_core * d), static_cast<Real>(repulsion * d / (time * time)),
        fluid_.acceleration.write()});
  }

 private:
  Fluid<Real>& fluid_;
  VectorField<Real> fill_gradient_, normal_;
  Field<Real> turning_, spread_;
};

StepLimit capillary_step_limit(const Scene& scene) {
  if (scene.sigma == 0) return {};
  return {longest_step * capillary_time(scene), "the surface tension"};
}

}  // namespace

extern constinit const TermEntry capillarity_term = term_entry<Capillarity>(
    "capillarity", [](const RunSetup& setup) { return setup.scene.sigma > 0; },
    capillary_step_limit);

}  // namespace sphbench
