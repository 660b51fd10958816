#pragma once

#include <vector>

#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Hides a solid body's own strain from the fluid's pressure, so that its stiffness is its modulus
/// alone. Pressure still acts between it and fluid, walls and other bodies.
template <class Real>
class Kin {
 public:
  explicit Kin(Fluid<Real>& fluid) : fluid_(fluid) {
    fluid_.fields.add_persistent("kin-body", body_);
    fluid_.fields.add_persistent("kin-position", first_position_);
    fluid_.fields.add_persistent("kin-density-at-rest", at_rest_);
    fluid_.fields.add_scratch("kin-density", present_);
  }

  /// The bodies, by id, have changed. No solid particle's density does.
  void regroup(const std::vector<Index>& body) {
    fluid_.for_each([&](std::size_t i) {
      body_[i] = static_cast<Real>(body[fluid_.id[i]]);
      first_position_.set(i, fluid_.position[i]);
      at_rest_[i] = body_[i] > 0 ? at_rest_[i] - present_[i] : 0;
    });
    sum_present();
    fluid_.for_each(
        [rest = at_rest_.data(), now = present_.data()](std::size_t i) { rest[i] += now[i]; });
  }

  /// Follows the density sum, and returns the compression that is left.
  Tally remove_strain_from_density() {
    sum_present();
    const bool is_evolved = !fluid_.summed_density.empty();
    Field<Real>& sum = is_evolved ? fluid_.summed_density : fluid_.density;
    fluid_.for_each([rho = sum.data(), rest = at_rest_.data(),
                     now = present_.data()](std::size_t i) { rho[i] += rest[i] - now[i]; });
    // In the order of a step's own sums, so that a resumed run has the same bits.
    if (is_evolved) {
      fluid_.for_each([rho = fluid_.density.data(), summed = sum.data(),
                       offset = fluid_.density_offset.data()](std::size_t i) {
        rho[i] = summed[i] + offset[i];
      });
    }
    return fluid_.compression_of(sum);
  }

  void remove_pressure_force(const Field<Real>& pressure, const Field<Real>& density) {
    fluid_.run(KinPressure<Real>{kinship(), pressure.data(), density.data(), fluid_.mass_ratios(),
                                 fluid_.acceleration.write()});
  }

 private:
  Kinship<Real> kinship() const { return {body_.data(), first_position_.read()}; }
  void sum_present() { fluid_.run(KinDensity<Real>{kinship(), present_.data()}); }

  Fluid<Real>& fluid_;
  Field<Real> body_, at_rest_, present_;
  VectorField<Real> first_position_;
};

}  // namespace sphbench
