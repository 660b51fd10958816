#include "solvers/stepping/time_step.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "solvers/terms/term.hpp"

namespace sphbench {
namespace {

// A short step would turn the standing density error into a large velocity. Shared among this
// many, no step shrinks by over an eighth.
constexpr double sharing_steps = 8;
// An evolved density's solve mostly takes its least sweeps, and the pressure then goes as 1 / dt^2.
// Shared among this many, it changes by 1% at most.
constexpr double evolved_sharing_steps = 200;
// Minutes even for a small scene.
constexpr double notable_steps = 1e5;

}  // namespace

StepLimit stable_step(const Scene& scene) {
  StepLimit shortest;
  for (const TermEntry* term : term_table()) {
    const StepLimit own = term->step_limit != nullptr ? term->step_limit(scene) : StepLimit{};
    if (own.dt < shortest.dt) shortest = own;
  }
  return shortest;
}

std::string notice_of_short_steps(const Scene& scene) {
  const auto [dt, cause] = stable_step(scene);
  // The flow alone would ask WCSPH for steps of about this length.
  const double acoustic = 0.4 * scene.conventions.spacing / scene.nominal_sound_speed();
  if (scene.duration / dt < notable_steps || dt > acoustic) return "";
  std::ostringstream text;
  text.precision(3);
  text << cause << " limits the step to " << dt << " s, so the scene's " << scene.duration
       << " s take " << std::llround(std::min(scene.duration / dt, 1e18))
       << " steps; a wider spacing allows longer ones";
  return text.str();
}

double step_towards_stop(double dt, double time_left, bool is_density_evolved) {
  // The slack absorbs the rounding of earlier steps to floats.
  const double steps = std::max(std::ceil(time_left / dt - 1e-4), 1.0);
  return steps > (is_density_evolved ? evolved_sharing_steps : sharing_steps) ? dt
                                                                              : time_left / steps;
}

TimeStepRule::TimeStepRule(const Scene& scene, const SolverSettings& settings,
                           double spacings_per_step, StepPlan& plan)
    : plan_(plan),
      fixed_dt_(settings.fixed_dt),
      travel_(settings.cfl * scene.conventions.spacing),
      min_dt_(settings.min_dt),
      stable_dt_(stable_step(scene).dt),
      is_density_evolved_(settings.evolved_density) {
  plan.longest_sound_step =
      std::min(spacings_per_step * scene.conventions.spacing / scene.flow_speed, scene.max_dt);
  max_dt_ = settings.max_dt.value_or(plan.longest_sound_step);
}

double TimeStepRule::next(double max_speed, double own_limit) const {
  const double wanted = std::min(max_dt_, travel_ / max_speed);
  const double stable = std::min(stable_dt_, own_limit);
  plan_.forced = fixed_dt_ || std::min(min_dt_, stable) > wanted;
  if (fixed_dt_) return *fixed_dt_;
  return step_towards_stop(std::min(std::max(min_dt_, wanted), stable), plan_.time_left,
                           is_density_evolved_);
}

}  // namespace sphbench
