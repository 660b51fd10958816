#pragma once

#include <memory>
#include <stdexcept>

#include "kernels/backend.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/state/archive.hpp"
#include "solvers/state/particles.hpp"
#include "solvers/stepping/phase_times.hpp"
#include "solvers/stepping/step_result.hpp"

namespace sphbench {

/// The simulation went unstable. The message names the step and the cause.
class BlowUp : public std::runtime_error {
 public:
  explicit BlowUp(const std::string& when_and_why)
      : std::runtime_error("blew up at " + when_and_why) {}
};

/// max(rho / rho_0 - 1, 0), as the density sum finds it.
struct Compression {
  double mean = 0, max = 0;
};

/// One scene under one solver on one back end, whatever its precision. If ranks share the initial
/// state, they share the simulation, and each must make the same calls.
class Simulation {
 public:
  /// Throws InputError, or BlowUp from a damped start. With `saved`, it goes on from what save()
  /// left there for the same scene, settings and back end.
  static std::unique_ptr<Simulation> create(const Scene& scene, const InitialState& initial,
                                            const SolverSettings& settings, const Backend& backend,
                                            int threads, const std::optional<Archive>& saved = {});
  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  /// After a BlowUp only the counters below still mean anything.
  virtual StepResult step() = 0;
  /// Adaptive steps share what is left until this time, so that one ends on it.
  virtual void stop_at(double time) = 0;

  virtual std::size_t population() const = 0;
  virtual std::size_t steps() const = 0;
  virtual double time() const = 0;
  virtual const PhaseTimes& seconds() const = 0;
  virtual const RankFigures& rank_figures() const = 0;

  virtual Compression compression() const = 0;
  /// The error that the last step's pressure solve estimated at each iteration.
  virtual std::vector<double> solve_errors() const = 0;
  /// Particles outside the walls. Those that a barrier put back are among the figures instead.
  virtual std::size_t count_escaped() = 0;
  /// Holds escaped particles still, so that their fall is not taken for a blow-up.
  virtual void stop_escaped() = 0;
  /// What is known to make this run blow up or leak as it stands now; empty if nothing is.
  virtual std::string likely_cause() const = 0;
  /// In the scene's own coordinates.
  virtual Particles particles() const = 0;
  /// What the scene's and the solver's optional methods report of themselves.
  virtual Figures figures() const = 0;
  virtual void set_tracer(Tracer tracer) = 0;
  /// Adds weight * pressure to a list by id. The sum grows with the particles.
  virtual void accumulate_pressure(Field<double>& sum, double weight) = 0;
  /// All that the run needs to go on with the same bits.
  virtual void save(const Archive& archive) = 0;
  /// Goes back to a state that particles() gave, with as many particles. Steps, time and seconds
  /// keep counting.
  virtual void restore(const Particles& state) = 0;
};

}  // namespace sphbench
