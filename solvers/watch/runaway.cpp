#include "solvers/watch/runaway.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/setup/flow_speed.hpp"
#include "solvers/watch/wording.hpp"

namespace sphbench {
namespace {

// In multiples of the energy that the scene can set free.
constexpr double closed_gain = 2, driven_gain = 1000;
// A closed scene that gains more is reported. Sound ones only lose energy, noise aside.
constexpr double notable_gain = 0.2;
// In multiples of the plausible speed. An adaptive step is then as many times shorter.
constexpr double collapse_factor = 100;
// A compressed start gives its kick within these steps, and the watch starts from what that leaves.
constexpr std::size_t kicked_steps = 4;
// Half of what WCSPH allows. With less, only the first step is taken on trust.
constexpr double kicking_compression = 0.005;
// Of the usual step. The kick then has a hundred times its usual energy.
constexpr double short_step = 0.1;
// The energy costs two loops over the particles.
constexpr std::size_t steps_between_sums = 4;

}  // namespace

double plausible_speed(const Scene& scene) {
  const double capillary = std::pow(capillary_speed(scene), 2);
  double elastic = 0;
  for (const Material& material : scene.materials) {
    // At a strain of a tenth.
    if (material.solid)
      elastic = std::max(elastic, 0.01 * material.solid->young / material.density);
  }
  const double flow =
      std::max({scene.flow_speed, estimate_flow_speed(scene, true), scene.agitation});
  return std::sqrt(flow * flow + capillary + elastic);
}

template <class Real>
RunawayWatch<Real>::RunawayWatch(Dynamics<Real>& dynamics)
    : dynamics_(dynamics),
      fluid_(dynamics.fluid),
      body_force_(length(fluid_.scene.gravity - fluid_.period.across(fluid_.scene.gravity))),
      is_driven_(dynamics.is_driven() || body_force_ > 0),
      speed_squared_(std::pow(plausible_speed(fluid_.scene), 2)) {}

template <class Real>
void RunawayWatch<Real>::start(const Tally& compression) {
  steps_ = 0;
  opening_steps_ = compression.max > kicking_compression ? kicked_steps : 1;
  const Energy now = energy();
  if (now.mass == 0) return;
  speed_squared_ = std::max(speed_squared_, 2 * now.kinetic / now.mass);
  first_energy_ = (now.kinetic + now.potential) / now.mass;
}

template <class Real>
Energy RunawayWatch<Real>::energy() {
  const Real* ratio = fluid_.mass_ratio.empty() ? nullptr : fluid_.mass_ratio.data();
  const auto sum_by_mass = [&](const auto& value) {
    const auto weighed = [ratio, value](std::size_t i) {
      return (ratio != nullptr ? ratio[i] : 1) * value(i);
    };
    return fluid_.scene.conventions.mass * fluid_.tally(weighed).sum;
  };
  Energy sum;
  dynamics_.tell_terms(&Term<Real>::add_energy, sum);
  sum.mass += sum_by_mass([](std::size_t /*i*/) { return Real{1}; });
  sum.kinetic +=
      sum_by_mass([v = fluid_.velocity.read()](std::size_t i) { return dot(v[i], v[i]) / 2; });
  sum.potential -= sum_by_mass([x = fluid_.position.read(),
                                g = fluid_.period.across(fluid_.scene.gravity).template as<Real>()](
                                   std::size_t i) { return dot(g, x[i]); });
  return sum;
}

template <class Real>
std::string RunawayWatch<Real>::check(double time, double dt, const Tally& compression) {
  const double speed = dynamics_.max_speed();
  if (++steps_ <= opening_steps_) {
    const Energy now = energy();
    if (now.mass == 0) return "";
    // A solve that undoes the lattice's slight compression in a tiny step kicks as hard as any.
    if (!is_driven_ && opening_steps_ == 1 && dt < short_step * dynamics_.plan.longest_sound_step)
      peak_gain_ = 2 * ((now.kinetic + now.potential) / now.mass - first_energy_) / speed_squared_;
    const double highest_pressure =
        fluid_.tally([p = fluid_.pressure.data()](std::size_t i) { return p[i]; }).max;
    const double stored =
        highest_pressure * compression.max / fluid_.scene.conventions.rest_density;
    speed_squared_ = std::max({speed_squared_, 2 * now.kinetic / now.mass, stored});
    first_energy_ = (now.kinetic + now.potential) / now.mass;
    return "";
  }
  // Fluid that has left the walls falls freely.
  const double fall = length(fluid_.scene.gravity) * time;
  if (speed > collapse_factor * std::sqrt(speed_squared_) + fall) {
    return words("a speed of ", speed, " m/s, where the scene accounts for ",
                 std::sqrt(speed_squared_), " m/s",
                 dynamics_.plan.forced ? "" : words(", has cut the step to ", dt, " s"));
  }
  const double allowed = (is_driven_ ? driven_gain : closed_gain) * speed_squared_ / 2 +
                         std::pow(body_force_ * time, 2);
  if (steps_ % steps_between_sums != 0 ||
      speed * speed < (is_driven_ ? allowed : notable_gain * speed_squared_))
    return "";
  const Energy now = energy();
  const double gain = (now.kinetic + now.potential) / now.mass - first_energy_;
  // In a long fall, floats lose a little of a large kinetic and potential energy.
  const double excess = gain - now.kinetic / now.mass / 100;
  if (!is_driven_) peak_gain_ = std::max(peak_gain_, 2 * excess / speed_squared_);
  if (!(excess > allowed)) return "";
  return words("the energy ran away: it rose by ", gain, " J/kg, where the scene accounts for ",
               speed_squared_ / 2, " J/kg");
}

template <class Real>
void RunawayWatch<Real>::report(Figures& figures) const {
  if (peak_gain_ > notable_gain) figures["unexplained-energy"] = peak_gain_;
}

template <class Real>
void RunawayWatch<Real>::keep(const Archive& archive) {
  archive("speed-squared", speed_squared_);
  archive("first-energy", first_energy_);
  archive("peak-gain", peak_gain_);
  archive("steps", steps_);
  archive("opening-steps", opening_steps_);
}

template class RunawayWatch<float>;
template class RunawayWatch<double>;

}  // namespace sphbench
