#include "verification/probes/wall_gauges.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "kernels/base/errors.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

/// Why the wall particles' impulses are not the whole load. Empty if they are.
std::string gap_in_record(const Scene& scene, const SolverSettings& settings) {
  if (scene.walls == WallModel::penalty || scene.walls == WallModel::unweighted) {
    return name_of(wall_names, scene.walls) +
           " walls push by other means than pressure; take weighted, balanced or extrapolated ones";
  }
  if (settings.cut_off && capabilities_of(settings.solver).equation_of_state)
    return "under a cut-off speed, fluid that sleeps puts no load on the walls";
  return {};
}

}  // namespace

WallGauges::WallGauges(const std::vector<Probe>& probes, const Scene& scene,
                       const SolverSettings& settings, const InitialState& initial)
    : initial_(initial) {
  const std::string gap = gap_in_record(scene, settings);
  const bool halves_force = settings.pressure_force == PressureForce::mueller &&
                            capabilities_of(settings.solver).equation_of_state;
  std::unique_ptr<WettedSurface> surface;
  for (const Probe& probe : probes) {
    if (is_load(probe.kind)) {
      if (!gap.empty())
        throw InputError(scene.name + ": the probe " + probe.name + " cannot be read: " + gap);
      loads_.emplace_back(probe, scene);
    } else if (probe.kind == ProbeKind::pressure && gap.empty() && !probe.region) {
      if (!surface) surface = std::make_unique<WettedSurface>(scene, initial);
      if (const std::optional<WallSite> site = surface->site_of(probe.at))
        sensors_.emplace_back(probe.name, scene, *surface, *site, halves_force ? 0.5 : 1);
    }
  }
  sums_.resize(loads_.size() + sensors_.size());
}

bool WallGauges::turns_with_a_body() const {
  const auto turns = [](const auto& gauge) { return gauge.turns(); };
  return std::any_of(loads_.begin(), loads_.end(), turns) ||
         std::any_of(sensors_.begin(), sensors_.end(), turns);
}

void WallGauges::attach(const Field<Index>& solid) {
  for (SolidLoad& load : loads_) load.attach(first_position_, solid);
  for (WallSensor& sensor : sensors_) sensor.attach(first_position_, solid, initial_);
}

void WallGauges::start(const Particles& particles) {
  first_position_ = particles.walls->position;
  impulse_ = particles.walls->impulse;
  poses_ = particles.bodies;
  attach(particles.walls->solid);
}

// A step's forces act before it moves the bodies, so the earlier poses are the right ones.
void WallGauges::follow(const Particles& particles) {
  VectorField<double> gain = std::exchange(impulse_, particles.walls->impulse);
  for (std::size_t b = 0; b < gain.size(); ++b) gain.set(b, impulse_[b] - gain[b]);
  auto sum = sums_.begin();
  for (const SolidLoad& load : loads_) *sum++ += load.of(gain, poses_);
  for (const WallSensor& sensor : sensors_) *sum++ += sensor.of(gain, poses_);
  poses_ = particles.bodies;
}

Sample WallGauges::read(const Particles& particles) {
  if (empty()) return {};
  follow(particles);
  const double time = particles.time - std::exchange(read_at_, particles.time);
  auto sum = sums_.begin();
  const auto next_mean = [&] {
    const double impulse = std::exchange(*sum++, 0);
    return time > 0 ? impulse / time : 0;
  };
  Sample sample;
  for (const SolidLoad& load : loads_) sample[load.name()] = next_mean();
  for (const WallSensor& sensor : sensors_) {
    const double recorded = next_mean();
    sample[sensor.name()] = sensor.is_on_thin_wall() ? sensor.from_fluid(particles) : recorded;
  }
  return sample;
}

void WallGauges::keep(const Archive& archive, const Particles& now) {
  const std::size_t count = now.walls->solid.size();
  archive.vectors("first-position", first_position_, count);
  archive.vectors("impulse", impulse_, count);
  archive.array("sums", sums_, loads_.size() + sensors_.size());
  archive("read-at", read_at_);
  if (!archive.is_loading()) return;
  poses_ = now.bodies;
  attach(now.walls->solid);
}

}  // namespace sphbench
