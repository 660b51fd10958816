// The viscosities of one fluid that the papers use.

#include "solvers/terms/viscosity.hpp"

#include "solvers/schemes/wcsph.hpp"
#include "solvers/stepping/dynamics.hpp"

namespace sphbench {

bool has_either_viscosity(const Scene& scene) {
  const ViscosityModel model = scene.viscosity.model;
  return !scene.is_mixture() &&
         (model == ViscosityModel::artificial || model == ViscosityModel::standard);
}

bool shares_continuity_loop(const Scene& scene, const SolverSettings& settings) {
  return follows_continuity_equation(settings) && has_either_viscosity(scene);
}

StepLimit viscous_step_limit(const Conventions& conventions, double nu) {
  const double h = conventions.support / 2;
  return {h * h / (8 * nu), "the viscosity"};
}

double kinematic_viscosity(const Scene& scene) {
  const Conventions& c = scene.conventions;
  double nu = scene.viscosity.coefficient;
  if (scene.viscosity.model == ViscosityModel::artificial)
    nu *= c.support / 2 * scene.nominal_sound_speed() / (2 * (c.dim + 2));
  return nu;
}

double highest_kinematic_viscosity(const Scene& scene) {
  if (!scene.is_mixture()) return kinematic_viscosity(scene);
  double highest = 0;
  for (const Material& material : scene.materials) highest = std::max(highest, material.viscosity);
  return highest;
}

StepLimit one_fluid_step_limit(const Scene& scene) {
  if (scene.is_mixture()) return {};
  return viscous_step_limit(scene.conventions, kinematic_viscosity(scene));
}

namespace {

/// These passes differ only in what their one number means.
template <class Real, template <class> class Pass>
class ViscosityTerm : public Term<Real> {
 public:
  ViscosityTerm(Dynamics<Real>& dynamics, double coefficient_factor)
      : dynamics_(dynamics),
        fluid_(dynamics.fluid),
        strength_(static_cast<Real>(coefficient_factor * fluid_.scene.viscosity.coefficient)) {}

  void add_acceleration() override {
    if (dynamics_.early_pressure_acceleration != nullptr) {
      fluid_.run(ViscosityAndPressure<Real>{
          fluid_.velocity.read(), fluid_.density.data(), fluid_.pressure.data(),
          either_viscosity<Real>(fluid_.scene), fluid_.acceleration.write(),
          dynamics_.early_pressure_acceleration->write()});
      return;
    }
    fluid_.run(Pass<Real>{fluid_.velocity.read(), fluid_.density.data(), strength_,
                          fluid_.acceleration.write()});
  }

 private:
  Dynamics<Real>& dynamics_;
  Fluid<Real>& fluid_;
  Real strength_;
};

template <class Real>
struct ArtificialTerm final : ViscosityTerm<Real, ArtificialViscosity> {
  ArtificialTerm(Dynamics<Real>& dynamics, const RunSetup& setup)
      : ArtificialTerm::ViscosityTerm(dynamics, setup.scene.nominal_sound_speed()) {}
};

template <class Real>
struct StandardTerm final : ViscosityTerm<Real, StandardViscosity> {
  StandardTerm(Dynamics<Real>& dynamics, const RunSetup& /*setup*/)
      : StandardTerm::ViscosityTerm(dynamics, 1) {}
};

template <class Real>
struct MuellerTerm final : ViscosityTerm<Real, MuellerViscosity> {
  MuellerTerm(Dynamics<Real>& dynamics, const RunSetup& setup)
      : MuellerTerm::ViscosityTerm(dynamics, setup.scene.conventions.rest_density) {}
};

}  // namespace

extern constinit const TermEntry artificial_viscosity_term = term_entry<ArtificialTerm>(
    "artificial-viscosity", has_viscosity<ViscosityModel::artificial>, one_fluid_step_limit);
extern constinit const TermEntry standard_viscosity_term = term_entry<StandardTerm>(
    "standard-viscosity", has_viscosity<ViscosityModel::standard>, one_fluid_step_limit);
extern constinit const TermEntry mueller_viscosity_term = term_entry<MuellerTerm>(
    "mueller-viscosity", has_viscosity<ViscosityModel::mueller>, one_fluid_step_limit);

}  // namespace sphbench
