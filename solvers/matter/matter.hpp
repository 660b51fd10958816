#pragma once

#include "solvers/matter/elastic_forces.hpp"
#include "solvers/matter/kin.hpp"
#include "solvers/matter/rigid_clump.hpp"
#include "solvers/terms/term.hpp"

namespace sphbench {

/// Solenthaler's unified model (chapter 5). Solid particles are among the fluid's, and meet its
/// pressure and viscosity like any others; this adds what holds them together, and heat.
template <class Real>
class Matter final : public Term<Real> {
 public:
  Matter(Dynamics<Real>& dynamics, const RunSetup& setup);
  /// Bonds the solids.
  void prepare() override;

  /// Elasticity and loads.
  void add_acceleration() override;
  void react_to_pressure(const Field<Real>& pressure, const Field<Real>& density,
                         double strength) override;
  /// Makes the move of each rigid body a rigid one.
  void after_move(const StepSpan& step) override;
  void after_density(Tally& compression) override;
  /// Heat flows, and particles melt or freeze.
  void after_step(const StepSpan& step) override;

  bool does_work() const override { return true; }
  void describe(Particles& particles) const override;
  void restore(const Particles& particles) override;
  void keep(const Archive& archive) override;

 private:
  enum class Phase { liquid, elastic, rigid };

  const Material& material_of(Index id) const;
  const Filling& filling_of(Index id) const { return fillings_[filling_[id]]; }
  Real mass_ratio(std::size_t i) const {
    return fluid_.mass_ratio.empty() ? 1 : fluid_.mass_ratio[i];
  }
  Phase phase_at(Index id, double temperature) const;
  void soften(std::size_t i);
  void conduct_heat(double dt);
  void change_phases();
  Vec3d from_to(std::size_t i, std::size_t j) const;
  void hold_fixed_particles();
  std::vector<Index> solid_bodies() const;
  /// Follows any change of bonds or phases.
  void regroup();
  void gather_rigid_bodies();
  void keep_rigid_bodies(const Archive& archive);

  Fluid<Real>& fluid_;
  std::vector<Filling> fillings_;
  /// By id.
  Field<Index> filling_, material_, place_;
  VectorField<double> first_position_;
  std::vector<Phase> phase_;
  Bonds<Real> bonds_;
  ElasticForces<Real> elastic_;
  std::optional<Kin<Real>> kin_;
  std::vector<RigidClump> rigid_;
  /// The ids of the particles that never move.
  std::vector<Index> fixed_;
  /// In the fluid's order.
  Field<Real> temperature_, warming_;
  /// What rounding left out of each temperature. Slow heat would otherwise never move it.
  Field<Real> lost_warmth_;
  /// The mixture's, which softening changes. Null without solids or several fluids.
  Field<Real>* dynamic_viscosity_ = nullptr;
  double stable_heat_step_;
  std::vector<Vec3d> loads_;
  double time_ = 0, last_dt_ = 0;
  /// The particles were put elsewhere, so phases and rigid bodies must be found anew.
  bool was_restored_ = false;
};

/// The diffusivity that Solenthaler (5.12) has on the scene's lattice, in m^2/s.
double implied_diffusivity(const Scene& scene);

}  // namespace sphbench
