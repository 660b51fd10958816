#include "solvers/stepping/simulation.hpp"

#include <cmath>
#include <utility>

#include "solvers/schemes/solver.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/local_frame.hpp"
#include "solvers/watch/causes.hpp"
#include "solvers/watch/escapes.hpp"
#include "solvers/watch/runaway.hpp"
#include "solvers/watch/wording.hpp"

namespace sphbench {
namespace {

// A particle that crosses two supports in a step passes through others without meeting them.
constexpr double max_supports_per_step = 2;
// What a step of the damped start leaves of each velocity.
constexpr double damped_start_factor = 0.9;
// In spacings. It adds a fifth to the pairs at a support of 2 d, and lasts about three steps at
// the tenth of the sound speed for which WCSPH is set up.
constexpr double skin_width = 0.125;
// In spacings. With a wider support, the skin would bring cells near the SIMD back ends' limit.
constexpr double widest_support_with_skin = 3.6;

/// Only steps that sound limits are short enough. The scalar back ends stay plain, as references.
double skin_for(const Scene& scene, const InitialState& initial, const SolverSettings& settings,
                const Backend& backend) {
  const Conventions& c = scene.conventions;
  const bool needs_each_search = scene.period().any() || !initial.bodies.empty() ||
                                 scene.has_solid_matter() || settings.cut_off;
  const bool gains = backend.simd != nullptr &&
                     capabilities_of(settings.solver).equation_of_state &&
                     c.support <= widest_support_with_skin * c.spacing;
  return gains && !needs_each_search ? skin_width * c.spacing : 0;
}

template <class Real>
class TypedSimulation final : public Simulation {
 public:
  TypedSimulation(const Scene& scene, const InitialState& initial, const SolverSettings& settings,
                  const Backend& backend, int threads, const std::optional<Archive>& saved)
      : scene_(measured_from(scene, initial.origin)),
        origin_(initial.origin),
        causes_(scene_, initial, settings, std::is_same_v<Real, float>),
        fluid_(scene_, initial, backend, threads, skin_for(scene_, initial, settings, backend)),
        dynamics_(fluid_, {scene_, initial, settings}),
        solver_(std::get<SolverFactory<Real>>(*find_solver(settings.solver).factories)(dynamics_,
                                                                                       settings)),
        escapes_(dynamics_, initial) {
    try {
      compression_ = dynamics_.update_neighbourhoods();
    } catch (const ParticleError& error) {
      throw InputError("particle " + std::to_string(error.index()) + ": " + error.what());
    }
    first_compression_ = compression_.max;
    dynamics_.prepare(initial);
    if (!saved && solver_->damped_start_steps() > 0) start_damped(initial.velocity);
    solver_->begin();
    dynamics_.tell_terms(&Term<Real>::begin);
    if (fluid_.ids_given() != fluid_.population()) compression_ = dynamics_.update_neighbourhoods();
    runaway_.start(compression_);
    fluid_.times = {};
    if (saved) keep(*saved);
  }

  StepResult step() override {
    const Traffic traffic = fluid_.ranks.traffic();
    const double seconds = fluid_.times.total;
    const StepResult result = timed_step();
    ++own_part_.steps;
    own_part_.seconds += fluid_.times.total - seconds;
    own_part_.particles += static_cast<double>(fluid_.size());
    own_part_.ghosts += static_cast<double>(fluid_.ghosts());
    own_part_.balances = static_cast<double>(fluid_.balances());
    own_part_.traffic.add_between(traffic, fluid_.ranks.traffic());
    return result;
  }

  void stop_at(double time) override { stop_ = time; }

  std::size_t population() const override { return fluid_.population(); }
  std::size_t steps() const override { return steps_; }
  double time() const override { return time_; }
  const PhaseTimes& seconds() const override { return fluid_.times; }

  const RankFigures& rank_figures() const override { return own_part_; }

  Compression compression() const override {
    if (fluid_.population() == 0) return {};
    return {compression_.sum / static_cast<double>(fluid_.population()), compression_.max};
  }

  std::vector<double> solve_errors() const override { return dynamics_.solve_errors; }

  std::size_t count_escaped() override { return escapes_.count(); }
  void stop_escaped() override { escapes_.stop(); }

  std::string likely_cause() const override {
    return causes_.at(
        {last_step_, dynamics_.plan, fluid_.population(), first_compression_, speed_before_});
  }

  Particles particles() const override {
    Particles result = fluid_.particles();
    result.time = time_;
    result.bodies = dynamics_.poses();
    dynamics_.tell_terms(&Term<Real>::describe, result);
    translate(result, origin_);
    return result;
  }

  Figures figures() const override {
    Figures figures;
    solver_->report(figures);
    dynamics_.tell_terms(&Term<Real>::report, figures);
    escapes_.report(figures);
    runaway_.report(figures);
    return figures;
  }

  void set_tracer(Tracer tracer) override { fluid_.tracer = std::move(tracer); }

  void accumulate_pressure(Field<double>& sum, double weight) override {
    fluid_.routes().add_at_homes(fluid_.pressure.data(), weight, sum);
  }

  void save(const Archive& archive) override { keep(archive); }

  void restore(const Particles& given) override {
    if (!fluid_.ranks.is_alone()) throw std::logic_error("ranks cannot restore a state");
    Particles state = given;
    translate(state, -origin_);
    if (state.size() != fluid_.size()) throw std::logic_error("the particle count has changed");
    for (std::size_t i = 0; i < fluid_.size(); ++i) {
      fluid_.position.set(i, state.position[fluid_.id[i]].template as<Real>());
      fluid_.pressure[i] = static_cast<Real>(state.pressure[fluid_.id[i]]);
    }
    dynamics_.set_velocity_by_id(state.velocity);
    dynamics_.tell_terms(&Term<Real>::restore, state);
    solver_->restore();
    fluid_.forget_neighbours();
    is_restored_ = true;
    const PhaseTimes before = fluid_.times;
    compression_ = dynamics_.update_neighbourhoods();
    runaway_.start(compression_);
    fluid_.times = before;
  }

 private:
  StepResult timed_step() {
    const ScopedTimer timer(fluid_.times.total);
    dynamics_.tell_terms(&Term<Real>::before_step, time_);
    dynamics_.plan.time_left = stop_ > time_ ? stop_ - time_ : HUGE_VAL;
    const StepResult result = advance("step", steps_ + 1, true);
    if (const std::string symptom = runaway_.check(time_, result.dt, compression_);
        !symptom.empty())
      throw blow_up("step", steps_ + 1, symptom);
    dynamics_.tell_terms(&Term<Real>::after_step, StepSpan{time_, result.dt});
    ++steps_;
    time_ += result.dt;
    // Steps are rounded to floats, so their sum misses the stop by a little.
    if (std::abs(time_ - stop_) < std::min(1e-6 * stop_, result.dt / 2)) time_ = stop_;
    return result;
  }

  void keep(const Archive& archive) {
    archive("steps", steps_);
    archive("time", time_);
    dynamics_.keep(archive);
    if (archive.is_loading()) compression_ = dynamics_.update_neighbourhoods();
    solver_->keep(archive.part("solver"));
    escapes_.keep(archive.part("escapes"));
    runaway_.keep(archive.part("runaway"));
    const Archive seconds = archive.part("seconds");
    seconds("total", fluid_.times.total);
    seconds("neighbours", fluid_.times.neighbours);
    seconds("density", fluid_.times.density);
    seconds("forces", fluid_.times.forces);
    seconds("pressure", fluid_.times.pressure);
  }

  BlowUp blow_up(const char* kind, std::size_t number, const std::string& symptom) const {
    std::string cause = likely_cause();
    // No adaptive step lets a particle go so far, whatever has sped it up.
    if (cause.empty() && dynamics_.plan.forced &&
        speed_before_ * last_step_.dt > scene_.conventions.spacing)
      cause = words("the time step of ", last_step_.dt, " s is too long for that speed");
    return BlowUp(words(kind, ' ', number, " (t = ", time_, " s): ", symptom, "; ",
                        cause.empty() ? "none of the usual causes applies" : cause));
  }

  void start_damped(const VectorField<double>& initial_velocity) {
    dynamics_.scale_velocity(0);
    for (int step = 1; step <= solver_->damped_start_steps(); ++step) {
      advance("damped start step", static_cast<std::size_t>(step), false);
      dynamics_.scale_velocity(static_cast<Real>(damped_start_factor));
    }
    dynamics_.set_velocity_by_id(initial_velocity);
  }

  StepResult advance(const char* kind, std::size_t number, bool is_timed) {
    speed_before_ = dynamics_.max_speed();
    const StepResult result = last_step_ = solver_->step();
    const double speed = dynamics_.max_speed();
    if (!std::isfinite(speed)) throw blow_up(kind, number, "a velocity is not finite");
    if (speed * result.dt > max_supports_per_step * scene_.conventions.support) {
      throw blow_up(kind, number,
                    words("a particle at ", speed, " m/s crossed ",
                          speed * result.dt / scene_.conventions.spacing, " spacings in one step"));
    }
    dynamics_.tell_terms(&Term<Real>::after_move, StepSpan{time_, result.dt, is_timed});
    solver_->end_step();
    // A caller that restores a state before each step would never gain from a skin.
    const double travel = std::exchange(is_restored_, false) ? HUGE_VAL : speed * result.dt;
    try {
      compression_ = dynamics_.update_neighbourhoods(travel);
    } catch (const ParticleError& error) {
      throw blow_up(kind, number, error.what());
    }
    return result;
  }

  Scene scene_;
  Vec3d origin_;
  Causes causes_;
  Fluid<Real> fluid_;
  Dynamics<Real> dynamics_;
  std::unique_ptr<Solver<Real>> solver_;
  Escapes<Real> escapes_;
  RunawayWatch<Real> runaway_{dynamics_};
  Tally compression_;
  std::size_t steps_ = 0;
  double time_ = 0, stop_ = 0;
  StepResult last_step_;
  double first_compression_ = 0, speed_before_ = 0;
  bool is_restored_ = false;
  RankFigures own_part_;
};

}  // namespace

std::unique_ptr<Simulation> Simulation::create(const Scene& scene, const InitialState& initial,
                                               const SolverSettings& settings,
                                               const Backend& backend, int threads,
                                               const std::optional<Archive>& saved) {
  if (const std::string reason = refusal(scene, settings); !reason.empty())
    throw InputError(reason);
  return with_precision(backend, [&]<class Real>(Real) -> std::unique_ptr<Simulation> {
    return std::make_unique<TypedSimulation<Real>>(scene, initial, settings, backend, threads,
                                                   saved);
  });
}

}  // namespace sphbench
