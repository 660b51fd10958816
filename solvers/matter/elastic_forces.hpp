#pragma once

#include <utility>

#include "solvers/matter/bonds.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// Elasticity, plasticity and fracture (Solenthaler 5.2). Its arrays are by id.
template <class Real>
class ElasticForces {
 public:
  ElasticForces(Fluid<Real>& fluid, Bonds<Real>& bonds);

  /// Null for a particle that is liquid or rigid.
  std::vector<const SolidState*> solid;
  /// The modulus at each particle's temperature.
  std::vector<double> young;

  /// Fills force() for the present positions, and breaks bonds that are stretched too far.
  void compute();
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
  }

 private:
  void compute_gradients();
  bool break_bonds();
  void compute_stress(std::size_t i);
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
};

}  // namespace sphbench
