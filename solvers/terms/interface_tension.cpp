#include "solvers/stepping/dynamics.hpp"

namespace sphbench {
namespace {

/// Solenthaler's tension between the fluids of a mixture.
template <class Real>
class InterfaceTensionTerm final : public Term<Real> {
 public:
  InterfaceTensionTerm(Dynamics<Real>& dynamics, const RunSetup& /*setup*/)
      : fluid_(dynamics.fluid), material_(fluid_.fields.named("material")) {
    fluid_.fields.add_scratch("colour", colour_);
    fluid_.fields.add_scratch("smoothed-colour", smoothed_);
    fluid_.fields.add_scratch("interface-normal", normal_);
  }

  void add_acceleration() override {
    const Scene& scene = fluid_.scene;
    // Each interface bounds two fluids, and gets half its tension from each.
    if (scene.materials.size() == 2) return add_tension_around(0, scene.interface_tension);
    for (std::size_t m = 0; m < scene.materials.size(); ++m)
      add_tension_around(m, scene.interface_tension / 2);
  }

 private:
  void add_tension_around(std::size_t material, double tension) {
    fluid_.for_each([colour = colour_.data(), own = material_.data(),
                     chosen = static_cast<Real>(material)](std::size_t i) {
      colour[i] = own[i] == chosen ? 1 : 0;
    });
    const Real* density = fluid_.density.data();
    fluid_.run(SmoothedColour<Real>{colour_.data(), density, smoothed_.data()});
    fluid_.run(InterfaceNormal<Real>{smoothed_.data(), density, normal_.write()});
    // At an interface the normal is about 1 / support long.
    const auto trusted = static_cast<Real>(0.1 / fluid_.scene.conventions.support);
    fluid_.run(InterfaceTension<Real>{normal_.read(), density, fluid_.mass_ratio.data(),
                                      static_cast<Real>(tension), trusted,
                                      fluid_.acceleration.write()});
  }

  Fluid<Real>& fluid_;
  const Field<Real>& material_;
  Field<Real> colour_, smoothed_;
  VectorField<Real> normal_;
};

}  // namespace

extern constinit const TermEntry interface_tension_term =
    term_entry<InterfaceTensionTerm>("interface-tension", [](const RunSetup& setup) {
      return setup.scene.is_mixture() && setup.scene.interface_tension > 0;
    });

}  // namespace sphbench
