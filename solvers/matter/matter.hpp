#pragma once

#include "solvers/matter/elastic_forces.hpp"
#include "solvers/matter/rigid_clump.hpp"

namespace sphbench {

/// Solenthaler's unified model (chapter 5). Solid particles are among the fluid's, and meet its
/// pressure and viscosity like any others; this adds what holds them together, and heat.
template <class Real>
class Matter {
 public:
  /// The fluid's neighbours must be in place.
  Matter(Fluid<Real>& fluid, const InitialState& initial);

  /// acceleration += elasticity + loads
  void add_forces();
  /// Follows the move.
  void move_rigid_bodies(double dt);
  /// Follows the search: heat flows for `dt`, and particles melt or freeze.
  void advance_to(double time, double dt);

  void describe(Particles& particles) const;
  /// After the fluid's particles were put elsewhere.
  void restore(const Particles& particles);

 private:
  enum class Phase { liquid, elastic, rigid };

  const Material& material_of(Index id) const;
  const Filling& filling_of(Index id) const { return fillings_[filling_[id]]; }
  Phase phase_at(Index id, double temperature) const;
  void soften(std::size_t i);
  void conduct_heat(double dt);
  void change_phases();
  Vec3d from_to(std::size_t i, std::size_t j) const;
  void gather_rigid_bodies();

  Fluid<Real>& fluid_;
  std::vector<Filling> fillings_;
  /// By id.
  Field<Index> filling_, material_, place_;
  VectorField<double> first_position_;
  std::vector<Phase> phase_;
  Bonds<Real> bonds_;
  ElasticForces<Real> elastic_;
  std::vector<RigidClump> rigid_;
  /// In the fluid's order.
  Field<Real> temperature_, warming_;
  /// What rounding left out of each temperature. Slow heat would otherwise never move it.
  Field<Real> lost_warmth_;
  double stable_heat_step_;
  std::vector<Vec3d> loads_;
  double time_ = 0;
};

/// The longest step that the scene's solids and its heat allow.
double matter_step_limit(const Scene& scene);

/// The diffusivity that Solenthaler (5.12) has on the scene's lattice, in m^2/s.
double implied_diffusivity(const Scene& scene);

}  // namespace sphbench
