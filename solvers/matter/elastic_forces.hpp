#pragma once

#include <utility>

#include "solvers/matter/bonds.hpp"
#include "solvers/matter/gradient_correction.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Elasticity, plasticity and fracture (Solenthaler 5.2), as printed or with a corrected gradient.
/// Its arrays are by id.
template <class Real>
class ElasticForces {
 public:
  ElasticForces(Fluid<Real>& fluid, Bonds<Real>& bonds);

  /// Null for a particle that is liquid or rigid.
  std::vector<const SolidState*> solid;
  /// The modulus at each particle's temperature.
  std::vector<double> young;
  /// In Pa s, against the rate of strain. Only the corrected form has it.
  std::vector<double> viscosity;

  /// Fills force() for the present positions, and breaks bonds that are stretched too far. They
  /// have moved for `dt` since the last call.
  void compute(double dt);
  const VectorField<Real>& force() const { return force_; }
  /// Von Mises' stress at the last compute().
  const Field<double>& stress() const { return stress_size_; }
  /// Since the last call.
  bool take_breaks() { return std::exchange(has_broken_, false); }
  /// Makes the particle's present shape its shape at rest.
  void forget_plastic_strain(Index i) { plastic_[i] = {}; }
  /// All but `solid`.
  void keep(const Archive& archive) {
    archive.array("young", young, solid.size());
    archive.array("plastic-strain", plastic_, solid.size());
    archive.array("stress", stress_size_, solid.size());
    if (!is_corrected_) return;
    archive.array("viscosity", viscosity, solid.size());
    archive.array("strain", strain_, solid.size());
    bool is_strain_known = corrected_revision_ == bonds_.revision();
    archive("is-strain-known", is_strain_known);
    if (archive.is_loading() && is_strain_known) renew_corrections();
  }

 private:
  void compute_gradients();
  bool break_bonds();
  void renew_corrections();
  /// Returns what the force pass applies to each bond.
  Mat3d thesis_stress(std::size_t i, const Mat3d& gradient);
  Mat3d corrected_stress(std::size_t i, const Mat3d& sum, double dt);
  void trace(const char* name, VectorField<Real>& values);
  void trace_volumes();

  Fluid<Real>& fluid_;
  Bonds<Real>& bonds_;
  Field<Real> points_, stretch_;
  std::array<VectorField<Real>, 3> gradient_;
  std::array<Field<Real>, 3> stress_rows_;
  std::vector<Mat3d> plastic_;
  Field<double> stress_size_;
  VectorField<Real> force_;
  bool has_broken_ = false;

  bool is_corrected_;
  std::size_t corrected_revision_ = 0;
  std::vector<GradientCorrection> corrections_;
  /// At the last compute().
  std::vector<Mat3d> strain_;
  /// For BondPull.
  Field<Real> springs_;
};

}  // namespace sphbench
