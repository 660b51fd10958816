#include "solvers/stepping/dynamics.hpp"
#include "solvers/terms/viscosity.hpp"

namespace sphbench {
namespace {

template <class Real>
class MorrisTerm final : public Term<Real> {
 public:
  MorrisTerm(Dynamics<Real>& dynamics, const RunSetup& /*setup*/) : fluid_(dynamics.fluid) {}

  void add_acceleration() override {
    const auto nu = static_cast<Real>(fluid_.scene.viscosity.coefficient);
    fluid_.run(MorrisViscosity<Real>{fluid_.velocity.read(), fluid_.density.data(), nu,
                                     fluid_.acceleration.write()});
  }

 private:
  Fluid<Real>& fluid_;
};

}  // namespace

extern constinit const TermEntry morris_viscosity_term = term_entry<MorrisTerm>(
    "morris-viscosity", has_viscosity<ViscosityModel::morris>, one_fluid_step_limit);

}  // namespace sphbench
