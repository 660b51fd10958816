#pragma once

#include <memory>
#include <vector>

#include "kernels/neighbourhood.hpp"
#include "solvers/domain/domain.hpp"
#include "solvers/state/archive.hpp"
#include "solvers/state/skin.hpp"
#include "solvers/state/trace.hpp"
#include "solvers/stepping/phase_times.hpp"

namespace sphbench {

/// The particles in cell order, and the loops over them. It knows no physics.
template <class Real>
class Fluid {
 public:
  Fluid(const Scene& scene, const InitialState& initial, const Backend& backend, int threads,
        double skin = 0);

  /// The owned particles. A field is longer by the ghosts.
  std::size_t size() const { return id.size(); }
  /// The particles of the whole domain, as of the last search.
  std::size_t population() const { return population_; }

  /// Runs a pass over the owned particles, or over the walls, with fresh ghosts of what it reads.
  template <class Pass>
  Tally run(const Pass& pass) {
    if (has_ghosts_)
      std::apply([&](const auto&... read) { (this->refresh(read), ...); }, pass.neighbour_fields());
    const Tally owned = neighbourhood_.run(pass);
    if constexpr (WallPass<Pass>) {
      trace_walls(pass.result().stage, pass.result().values);
      refresh_walls(pass.result().values);
    } else {
      trace(pass.result().stage, pass.result().values);
    }
    return domain_->reduce(owned);
  }
  /// Calls body(i) for each owned particle. Calls must be independent.
  template <class Body>
  void for_each(const Body& body) {
    team.for_each_particle(size(), body);
  }
  /// Tallies body(i) over the whole domain.
  template <class Body>
  Tally tally(const Body& body) {
    return domain_->reduce(team.tally_particles(size(), body));
  }
  /// Shows the tracer a result. run() does so for a pass's.
  template <class Values>
  void trace(const char* stage, Values values) {
    if (tracer) trace_values(stage, values, id, tracer);
  }

  /// Sorts every persistent field, makes ghosts and finds neighbours, or returns false if the last
  /// lists still hold. `travel` is how far a step moves a particle at most. Throws ParticleError.
  bool search(double travel = HUGE_VAL);
  /// The next search is then made in full.
  void forget_neighbours() { skin_.drop(); }
  /// They get the next ids. A search must follow.
  void add_particles(std::span<const Vec3d> at, const Vec3d& v);

  /// The compression that these densities mean.
  Tally compression_of(const Field<Real>& rho);
  void scale(Field<Real>& field, Real factor);
  /// The greatest length. Not finite if any vector is not.
  double longest(const VectorField<Real>& field);

  void set_velocity_by_id(const VectorField<double>& by_id);
  /// Every field that is shown, by id.
  Particles particles() const;
  /// After loading, a search must follow.
  void keep(const Archive& archive);

  /// Null for one fluid.
  const Real* mass_ratios() const { return mass_ratio.empty() ? nullptr : mass_ratio.data(); }
  const Boundary<Real>& boundary() const { return neighbourhood_.boundary(); }
  Neighbourhood<Real>& neighbourhood() { return neighbourhood_; }

  const Scene& scene;
  const Period period;
  Team team;
  PhaseTimes times;
  Tracer tracer;

  Fields<Real> fields;
  Field<Index> id;
  VectorField<Real> position, velocity, acceleration;
  Field<Real> density, pressure;
  /// Each particle's mass over the conventions'. Empty unless a term gives them different masses.
  Field<Real> mass_ratio;
  /// Empty unless a term lets particles sleep. Only those at 1 then move. Those at 0 are searched
  /// only near others, and -1 is for one that has just made its last move.
  Field<Real> awake;
  /// Empty without solid materials. 1 for a particle that is solid now, and else 0.
  Field<Real> is_solid;
  /// Both are empty unless the density is evolved. It is then their sum.
  Field<Real> summed_density, density_offset;

 private:
  template <class Values>
  void trace_walls(const char* stage, Values values) {
    if (tracer) trace_values(stage, values, boundary().sample, tracer);
  }
  void refresh_walls(Real* values) { boundary().refresh(values, team); }
  void refresh_walls(Vectors<Real> values) {
    for (Real* component : {values.x, values.y, values.z}) refresh_walls(component);
  }
  void number_walls(const InitialState& initial);
  void sort_by(const VectorField<Real>& places);
  void search_from_anchors();

  void refresh(const Real* values) {
    if (values != nullptr) domain_->refresh(fields.holding(values));
  }
  void refresh(Vectors<const Real> values) {
    for (const Real* component : {values.x, values.y, values.z}) refresh(component);
  }

  std::unique_ptr<Domain<Real>> domain_;
  Neighbourhood<Real> neighbourhood_;
  Skin<Real> skin_;
  std::size_t population_ = 0;
  bool has_ghosts_ = false;
};

/// The greatest length, from a tally of squared lengths. Only the sum keeps a NaN.
inline double longest_of(const Tally& squares) {
  return std::isfinite(squares.sum) ? std::sqrt(squares.max) : squares.sum;
}

}  // namespace sphbench
