#pragma once

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Several fluids in the number-density form of Solenthaler's chapter 4. The fluid's density stays
/// in the heaviest material's terms, m delta, so that all particles share one rest density.
template <class Real>
class Mixture {
 public:
  Mixture(Fluid<Real>& fluid, const Field<Index>& material) : fluid_(fluid) {
    for (Field<Real>* field : {&mass_ratio, &material_, &mu_}) fluid.carry(*field);
    for (std::size_t i = 0; i < material.size(); ++i) assign(i, material[i]);
    if (fluid.scene.interface_tension <= 0) return;
    for (Field<Real>* field : {&colour_, &smoothed_}) fluid.keep_sized(*field);
    fluid.keep_sized(normal_);
  }

  void assign(std::size_t i, std::size_t material) {
    const Scene& scene = fluid_.scene;
    const double ratio = scene.mass_ratio(material);
    material_[i] = static_cast<Real>(material);
    mass_ratio[i] = static_cast<Real>(ratio);
    set_viscosity(i, scene.materials[material].viscosity);
  }

  /// Kinematic.
  void set_viscosity(std::size_t i, double nu) {
    mu_[i] = static_cast<Real>(mass_ratio[i] * fluid_.scene.conventions.rest_density * nu);
  }

  /// acceleration += viscosity + interface tension
  void add_forces() {
    fluid_.run(MixtureViscosity<Real>{fluid_.velocity.read(), fluid_.density.data(),
                                      mass_ratio.data(), mu_.data(), fluid_.acceleration.write()});
    const Scene& scene = fluid_.scene;
    if (scene.interface_tension <= 0) return;
    // Each interface bounds two fluids, and gets half its tension from each.
    if (scene.materials.size() == 2) return add_tension_around(0, scene.interface_tension);
    for (std::size_t m = 0; m < scene.materials.size(); ++m)
      add_tension_around(m, scene.interface_tension / 2);
  }

  /// Turns the force of Solenthaler (4.7) or (4.12), over the heaviest mass, into an acceleration.
  void divide_by_mass_ratio(VectorField<Real>& field) {
    fluid_.team.for_each_particle(fluid_.size(),
                                  [a = field.write(), ratio = mass_ratio.data()](std::size_t i) {
                                    a.set(i, (1 / ratio[i]) * a[i]);
                                  });
  }

  /// For weigh_excess(): how much less pressure than among the heaviest each particle needs.
  void compute_inertia() {
    inertia_.resize(fluid_.size());
    diagonal_.resize(fluid_.size());
    fluid_.run(IisphDiagonal<Real>{fluid_.density.data(), 1, inertia_.data()});
    fluid_.compute_diagonal(fluid_.density, 1, diagonal_);
    fluid_.team.for_each_particle(fluid_.size(), [equal = inertia_.data(), mixed = diagonal_.data(),
                                                  ratio = mass_ratio.data()](std::size_t i) {
      equal[i] = mixed[i] < 0 ? equal[i] / mixed[i] : ratio[i];
    });
  }

  /// Scales each density's distance from the rest density, which PCISPH's one delta then suits.
  void weigh_excess(Field<Real>& density) {
    const auto rho_0 = static_cast<Real>(fluid_.scene.conventions.rest_density);
    fluid_.team.for_each_particle(
        fluid_.size(), [rho_0, rho = density.data(), inertia = inertia_.data()](std::size_t i) {
          rho[i] = rho_0 + inertia[i] * (rho[i] - rho_0);
        });
  }

  /// Adds the materials, and makes the densities the physical ones of Solenthaler (4.2).
  void describe(Particles& particles) const {
    particles.material.resize(fluid_.size());
    for (std::size_t i = 0; i < fluid_.size(); ++i) {
      particles.material[fluid_.id[i]] = static_cast<Index>(material_[i]);
      particles.density[fluid_.id[i]] *= mass_ratio[i];
    }
  }

  /// Each particle's mass over the heaviest's.
  Field<Real> mass_ratio;

 private:
  void add_tension_around(std::size_t material, double tension) {
    fluid_.team.for_each_particle(
        fluid_.size(),
        [colour = colour_.data(), own = material_.data(), chosen = static_cast<Real>(material)](
            std::size_t i) { colour[i] = own[i] == chosen ? 1 : 0; });
    const Real* density = fluid_.density.data();
    fluid_.run(SmoothedColour<Real>{colour_.data(), density, smoothed_.data()});
    fluid_.run(InterfaceNormal<Real>{smoothed_.data(), density, normal_.write()});
    // At an interface the normal is about 1 / support long.
    const auto trusted = static_cast<Real>(0.1 / fluid_.scene.conventions.support);
    fluid_.run(InterfaceTension<Real>{normal_.read(), density, mass_ratio.data(),
                                      static_cast<Real>(tension), trusted,
                                      fluid_.acceleration.write()});
  }

  Fluid<Real>& fluid_;
  Field<Real> material_, mu_, colour_, smoothed_, inertia_, diagonal_;
  VectorField<Real> normal_;
};

}  // namespace sphbench
