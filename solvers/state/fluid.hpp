#pragma once

#include <memory>
#include <vector>

#include "kernels/neighbourhood.hpp"
#include "solvers/domain/domain.hpp"
#include "solvers/state/archive.hpp"
#include "solvers/state/particles.hpp"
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
  /// Those particles, and any that were added since.
  std::size_t ids_given() const { return ids_given_; }
  std::size_t ghosts() const { return position.size() - size(); }
  std::size_t balances() const { return domain_->balances(); }
  Lineup lineup() const {
    return {is_sorted_ ? neighbourhood_.cells().tiles() : std::span<const Tile>(),
            unsorted_before_};
  }

  /// Runs a pass over the owned particles, with fresh ghosts of what it reads.
  template <FluidPass Pass>
  Tally run(const Pass& pass) {
    ExactTally owned;
    neighbourhood_.prepare(pass);
    if (note_stale(pass)) {
      domain_->start_refresh(stale_);
      neighbourhood_.run_part(pass, domain_->inner_tiles(), owned);
      finish_refresh();
      neighbourhood_.run_part(pass, domain_->outer_tiles(), owned);
    } else {
      neighbourhood_.run_part(pass, {}, owned);
    }
    trace(pass.result().stage, pass.result().values);
    return TallyingPass<Pass> ? ranks.tally(owned) : Tally{};
  }
  /// The same over the walls.
  template <WallPass Pass>
  void run(const Pass& pass) {
    if (note_stale(pass)) refresh_now();
    neighbourhood_.run(pass, domain_->own_wall_tiles());
    if (tracer) trace_values(pass.result().stage, pass.result().values, boundary().sample, tracer);
    refresh_walls(pass.result().values);
  }
  /// Calls body(i) for each owned particle. Calls must be independent.
  template <class Body>
  void for_each(const Body& body) {
    team.for_each_particle(size(), body);
  }
  /// Tallies body(i) over the whole domain. Only the sums within a tile are rounded.
  template <class Body>
  Tally tally(const Body& body) {
    const Lineup all = lineup();
    const auto tally_tile = [&](std::size_t t, std::size_t /*worker*/) {
      return tally_between(all.tiles[t].begin, all.tiles[t].end, body);
    };
    ExactTally owned;
    team.tally(owned, all.tiles.size(), tally_tile, Team::blocks(all.sorted()));
    for (std::size_t i = all.sorted(); i < size(); ++i) owned.merge(tally_between(i, i + 1, body));
    return ranks.tally(owned);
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
  /// They get the next ids. Every rank passes the same, and one keeps them. A search must follow.
  void add_particles(std::span<const Vec3d> at, const Vec3d& v);

  /// The compression that these densities mean.
  Tally compression_of(const Field<Real>& rho);
  void scale(Field<Real>& field, Real factor);
  /// The greatest length. Not finite if any vector is not.
  double longest(const VectorField<Real>& field);

  /// Valid until the next search.
  IdRoutes routes() const { return {share, id}; }
  void set_velocity_by_id(const VectorField<double>& by_id);
  /// Every field that is shown, by id.
  Particles particles() const;
  /// After loading, a search must follow.
  void keep(const Archive& archive);

  /// Null for one fluid.
  const Real* mass_ratios() const { return mass_ratio.empty() ? nullptr : mass_ratio.data(); }
  const Boundary<Real>& boundary() const { return neighbourhood_.boundary(); }
  Neighbourhood<Real>& neighbourhood() { return neighbourhood_; }
  /// The walls for which this rank has the results of a pass.
  TileChoice own_wall_tiles() { return domain_->own_wall_tiles(); }

  const Scene& scene;
  const Period period;
  const IdShare share;
  Communicator& ranks;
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
  template <class Body>
  static Tally tally_between(std::size_t begin, std::size_t end, const Body& body) {
    const Body local = body;  // A copy shows the compiler that stores cannot change captures.
    decltype(body(end)) sum = 0;
    decltype(body(end)) largest = 0;
#pragma omp simd reduction(+ : sum) reduction(max : largest)
    for (std::size_t i = begin; i < end; ++i) {
      const auto value = local(i);
      sum += value;
      largest = value > largest ? value : largest;
    }
    return Tally{sum, largest};
  }

  void number_walls(const InitialState& initial);
  void sort_by(VectorField<Real>& places);
  const CellList* add_ghosts(VectorField<Real>& places);
  void search_from_anchors();
  void follow_anchors();
  template <class Search>
  void search_together(const Search& search);

  /// Returns whether any ghosts must be refreshed for this pass.
  template <class Pass>
  bool note_stale(const Pass& pass) {
    std::apply([&](const auto&... read) { (this->note_stale_field(read), ...); },
               pass.neighbour_fields());
    return !stale_.empty();
  }
  void note_stale_field(const Real* values) {
    if (has_ghosts_ && values != nullptr) stale_.push_back(&fields.holding(values));
  }
  void note_stale_field(Vectors<const Real> values) {
    for (const Real* component : {values.x, values.y, values.z}) note_stale_field(component);
  }
  void finish_refresh();
  void refresh_now();
  void refresh_walls(Real* values) {
    domain_->refresh_walls({&values, 1});
  }
  void refresh_walls(Vectors<Real> v) {
    domain_->refresh_walls(std::array{v.x, v.y, v.z});
  }

  Neighbourhood<Real> neighbourhood_;
  std::unique_ptr<Domain<Real>> domain_;
  Skin<Real> skin_;
  std::size_t population_ = 0, ids_given_, unsorted_before_;
  /// The columns whose ghosts the next pass refreshes.
  std::vector<const typename Fields<Real>::Column*> stale_;
  bool has_ghosts_ = false, is_sorted_ = false;
};

/// The greatest length, from a tally of squared lengths. Only the sum keeps a NaN.
inline double longest_of(const Tally& squares) {
  return std::isfinite(squares.sum) ? std::sqrt(squares.max) : squares.sum;
}

}  // namespace sphbench
