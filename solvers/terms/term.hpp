#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <tuple>

#include "solvers/options/settings.hpp"
#include "solvers/state/fluid.hpp"
#include "solvers/stepping/time_step.hpp"

namespace sphbench {

template <class Real>
class Dynamics;
template <class Real>
struct PressureUpdate;

/// In kg and J.
struct Energy {
  double mass = 0, kinetic = 0, potential = 0;
};

/// One step's place in time.
struct StepSpan {
  double start = 0, dt = 0;
  /// False during a damped start, before time starts.
  bool is_timed = true;

  double end() const { return start + dt; }
};

/// What a fluid particle gives a wall that stops it.
struct WallImpact {
  /// Empty if it is another rank's. Every rank hears of every impact.
  std::optional<Index> particle;
  /// A moving body's number from 1, or 0.
  std::size_t owner;
  Vec3d point, impulse;
};

/// A piece of physics beside the pressure solve. Its constructor registers its fields, and it
/// overrides the hooks that it needs. Each hook is called on all terms, in the term table's order.
template <class Real>
class Term {
 public:
  Term() = default;
  Term(const Term&) = delete;
  Term& operator=(const Term&) = delete;
  virtual ~Term() = default;

  // Once.

  /// The first neighbours are in place.
  virtual void prepare() {}
  /// Time starts, after any damped steps.
  virtual void begin() {}

  // In each step, in this order.

  virtual void before_step(double /*time*/) {}
  /// Adds to the fluid's non-pressure acceleration.
  virtual void add_acceleration() {}
  /// Follows each update of the pressure, which it may relieve by giving way.
  virtual void yield_to_pressure(const PressureUpdate<Real>& /*update*/) {}
  /// Follows each pressure force, which was `strength` times the symmetric one.
  virtual void react_to_pressure(const Field<Real>& /*pressure*/, const Field<Real>& /*density*/,
                                 double /*strength*/) {}
  /// Adds to a predicted density. Returns whether it did.
  virtual bool add_compression(Real /*dt*/, Field<Real>& /*density*/) { return false; }
  /// The fluid's present acceleration is about to act for this long.
  virtual void before_kick(double /*dt*/) {}
  /// Whatever the term moves itself does as the fluid has just done.
  virtual void accelerate(double /*dt*/) {}
  virtual void drift(double /*dt*/) {}
  /// The neighbours are still those from before the move. Particles may be moved or added.
  virtual void after_move(const StepSpan& /*step*/) {}
  /// These two also run when a state is loaded, so they must not advance anything.
  virtual void before_search() {}
  virtual void after_density(Tally& /*compression*/) {}
  /// Neighbours and density are those of the new positions. Not called in a damped start.
  virtual void after_step(const StepSpan& /*step*/) {}

  // Now and then.

  /// Walls pass on to a moving body's present load what the fluid does to their particles.
  virtual void add_load(const VectorField<Real>& /*force_on_walls*/) {}
  virtual void take_impact(const WallImpact& /*impact*/) {}
  virtual void scale_velocity(double /*factor*/) {}
  /// The particles from `first` on are new.
  virtual void adopt(std::size_t /*first*/, std::size_t /*material*/) {}
  /// Whether it feeds the fluid energy that add_energy() does not count.
  virtual bool does_work() const { return false; }
  virtual void add_energy(Energy& /*sum*/) const {}
  virtual void add_poses(std::vector<BodyState>& /*poses*/) const {}
  virtual void report(Figures& /*figures*/) const {}
  /// Adds what no registered field holds.
  virtual void describe(Particles& /*particles*/) const {}
  /// The fluid was put where `particles` has it. A search follows.
  virtual void restore(const Particles& /*particles*/) {}
  /// Lists whatever a checkpoint needs besides the registered fields.
  virtual void keep(const Archive& /*archive*/) {}
};

/// What decides whether a run has a term.
struct RunSetup {
  const Scene& scene;
  const InitialState& initial;
  const SolverSettings& settings;
};

/// A row of the term table.
struct TermEntry {
  template <class Real>
  using Factory = std::unique_ptr<Term<Real>> (*)(Dynamics<Real>&, const RunSetup&);

  /// Its part of a checkpoint has this name.
  std::string_view name;
  bool (*applies)(const RunSetup&);
  std::tuple<Factory<float>, Factory<double>> factories;
  /// May be null. It is asked of every scene.
  StepLimit (*step_limit)(const Scene&);
};

template <template <class> class Kind>
constexpr TermEntry term_entry(std::string_view name, bool (*applies)(const RunSetup&),
                               StepLimit (*step_limit)(const Scene&) = nullptr) {
  constexpr auto make = []<class Real>(Dynamics<Real>& dynamics, const RunSetup& setup) {
    return std::unique_ptr<Term<Real>>(new Kind<Real>(dynamics, setup));
  };
  return {name, applies, {make, make}, step_limit};
}

std::span<const TermEntry* const> term_table();

}  // namespace sphbench
