#include "solvers/watch/causes.hpp"

#include <algorithm>

#include "kernels/base/errors.hpp"
#include "solvers/bodies/strong_coupling.hpp"
#include "solvers/setup/local_frame.hpp"
#include "solvers/watch/runaway.hpp"
#include "solvers/watch/wording.hpp"

namespace sphbench {
namespace {

// Rounding a position by a share of the spacing changes the density by about that share: here by
// the default eta, and by ten times as much.
constexpr double noticeable_rounding = 1e-3, hopeless_rounding = 1e-2;
// Fluid settles up to a tenth tighter or looser than its lattice.
constexpr double full_share = 0.9;
// Ten times what WCSPH allows.
constexpr double squeezed_start = 0.1;
// Beyond it the light fluid is to the heavy one what a light body is.
constexpr double steep_mass_ratio = 0.1;

bool has_script(const Scene& scene) {
  const auto is_scripted = [](const auto& part) { return part.motion.has_value(); };
  return std::any_of(scene.solids.begin(), scene.solids.end(), is_scripted) ||
         std::any_of(scene.emitters.begin(), scene.emitters.end(), is_scripted);
}

}  // namespace

Causes::Causes(const Scene& scene, const InitialState& initial, const SolverSettings& settings,
               bool uses_floats)
    : scene_(scene),
      cfl_(settings.cfl),
      capacity_(initial.capacity),
      plausible_speed_(plausible_speed(scene)) {
  const double rounding = uses_floats ? float_resolution(initial) / scene.conventions.spacing : 0;
  if (rounding > noticeable_rounding) {
    standing_.push_back(words("the scene is too wide for floats, which round its positions by ",
                              100 * rounding, "% of a spacing; --backend reference uses doubles"));
    if (rounding > hopeless_rounding) throw InputError(standing_.back());
  }
  const Solid* lightest = nullptr;
  for (const BodySamples& body : initial.bodies) {
    const std::optional<FreeBody>& free = body.solid.free;
    if (free && (lightest == nullptr || free->density < lightest->free->density))
      lightest = &body.solid;
  }
  if (lightest != nullptr && is_light(scene, *lightest->free) &&
      !couples_strongly(scene, settings, *lightest->free)) {
    const double share = lightest->free->density / scene.conventions.rest_density;
    standing_.push_back(words("the body ", lightest->name, " is light, at ", 100 * share,
                              "% of the fluid's density, and conjugate gradients cannot hold such "
                              "a body; choose another --pressure-solve"));
  }
}

std::string Causes::of_step(const Moment& moment) const {
  const double dt = moment.step.dt;
  const std::string too_long = words("the time step of ", dt, " s is too long");
  if (const StepLimit stable = stable_step(scene_); dt > 1.001 * stable.dt)
    return words(stable.cause, " needs steps under ", stable.dt, " s, so ", too_long);
  const double usual_cfl = SolverSettings{}.cfl;
  const double limit = std::min(moment.plan.longest_sound_step,
                                usual_cfl * scene_.conventions.spacing / plausible_speed_);
  // An adaptive step is at fault only if it was allowed to go further than is usual.
  const bool is_loose =
      cfl_ > usual_cfl && dt * moment.speed > usual_cfl * scene_.conventions.spacing;
  if ((moment.plan.forced && dt > limit) || is_loose) return words(too_long, "; try ", limit, " s");
  return "";
}

std::string Causes::of_full_tank(std::size_t particles) const {
  const Conventions& c = scene_.conventions;
  const double volume = static_cast<double>(particles) * c.mass / c.rest_density;
  if (capacity_ == 0 || volume < full_share * capacity_) return "";
  if (!scene_.emitters.empty())
    return "the closed tank is full, and an emitter adds more; give it a stop, or the tank more "
           "room";
  return has_script(scene_)
             ? "the closed tank is full, so a moving solid has nowhere to push the fluid"
             : "";
}

std::string Causes::at(const Moment& moment) const {
  std::vector<std::string> found{of_full_tank(moment.particles), of_step(moment)};
  found.insert(found.end(), standing_.begin(), standing_.end());
  if (moment.first_compression > squeezed_start) {
    found.push_back(
        words("particles start up to ", 100 * moment.first_compression, "% compressed"));
  }
  std::erase(found, "");
  // These are weaker signs, or follow from each of the above.
  if (found.empty() && plausible_speed_ > 2 * scene_.flow_speed) {
    found.push_back(words("the scene can reach ", plausible_speed_, " m/s, but its flow_speed is ",
                          scene_.flow_speed, " m/s"));
  }
  if (found.empty() && plausible_speed_ > moment.plan.sound_speed / 5) {
    found.push_back(words("the fluid is too soft: its sound travels at ", moment.plan.sound_speed,
                          " m/s, and the scene can reach ", plausible_speed_, " m/s"));
  }
  if (found.empty() && scene_.least_mass_ratio() < steep_mass_ratio)
    found.push_back(
        words("one fluid is ", 1 / scene_.least_mass_ratio(), " times as dense as another"));
  if (found.empty() && has_script(scene_))
    found.emplace_back(
        "a solid or nozzle that follows a script may be squeezing fluid against a wall");
  if (found.empty() && moment.step.convergence.capped)
    found.emplace_back("the pressure solve stopped at its cap of iterations");
  std::string text;
  for (const std::string& cause : found) text += (text.empty() ? "" : ". Also, ") + cause;
  return text;
}

}  // namespace sphbench
