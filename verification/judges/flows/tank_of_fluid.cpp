#include "verification/judges/flows/tank_of_fluid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/scenes/cell_keys.hpp"
#include "kernels/base/errors.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

// In spacings, as a block rounds its own size.
constexpr double negligible_gap = 0.01;

bool starts_at_tank(const Scene& scene, int axis) {
  const double cells =
      (scene.blocks[0].first[axis] - scene.tank->low[axis]) / scene.conventions.spacing;
  return std::abs(cells - 0.5) <= negligible_gap;
}

}  // namespace

void require_for_judge(const Scene& scene, bool holds, const std::string& need) {
  if (!holds) throw InputError(scene.name + ": its judge needs " + need);
}

void require_plain_tank(const Scene& scene) {
  require_for_judge(scene, scene.solids.empty() && scene.emitters.empty(),
                    "a tank without solids or emitters");
  require_for_judge(scene, !scene.is_mixture() && !scene.has_matter(),
                    "one liquid, without heat or loads");
  const FluidBlock& block = scene.blocks[0];
  require_for_judge(scene,
                    scene.blocks.size() == 1 && scene.particle_sets.empty() && !block.round &&
                        block.outline.empty(),
                    "one rectangular block of fluid");
  require_for_judge(scene,
                    block.velocity == Vec3d{} && block.angular_velocity == Vec3d{} &&
                        block.strain_rate == Vec3d{},
                    "fluid without a velocity of its own");
  require_for_judge(scene,
                    starts_at_tank(scene, 1) && fills_tank(scene, 0) &&
                        (scene.conventions.dim == 2 || fills_tank(scene, 2)),
                    "fluid that covers the tank's floor; snap_tank makes them fit at any spacing");
}

bool fills_tank(const Scene& scene, int axis) {
  const double gap =
      scene.tank->size()[axis] - filled_size(scene.blocks[0], scene.conventions)[axis];
  return starts_at_tank(scene, axis) && std::abs(gap) <= negligible_gap * scene.conventions.spacing;
}

void repeat_along(Scene& scene, int axis) {
  const Conventions& c = scene.conventions;
  if (axis >= c.dim) return;
  scene.periodic[static_cast<std::size_t>(axis)] = true;
  const double least = std::ceil(Period::least_supports * c.support / c.spacing - 1e-9);
  std::size_t& count = scene.blocks[0].count[axis];
  if (static_cast<double>(count) >= least) return;
  count = static_cast<std::size_t>(least);
  scene.tank->high[axis] = scene.tank->low[axis] + least * c.spacing;
}

void set_first_velocities(Scene& scene, std::function<Vec3d(const Vec3d&)> velocity_at) {
  FluidBlock& block = scene.blocks[0];
  block.velocity_at = [at = std::move(velocity_at), first = block.first - scene.tank->low](
                          const Vec3d& offset) { return at(first + offset); };
}

ModeFit fit_mode(const Scene& scene, const Particles& particles,
                 const std::function<Vec3d(const Vec3d&)>& mode_at) {
  std::array<ExactSum, 3> sums;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const Vec3d mode = mode_at(particles.position[i] - scene.tank->low);
    sums[0].add(dot(particles.velocity[i], mode));
    sums[1].add(dot(mode, mode));
    sums[2].add(dot(particles.velocity[i], particles.velocity[i]));
  }
  const auto [along, mode_squared, speed_squared] = particles.ranks().sums(sums);
  const double left = std::max(speed_squared - along * along / mode_squared, 0.0);
  return {along / mode_squared, std::sqrt(left / static_cast<double>(particles.population()))};
}

std::string point_series(const SeriesType& profile, std::size_t point) {
  return fmt::format("{}[{:02}]", profile.name, point);
}

double end_time_of(const Scene& scene, const RunRecord& run) {
  const auto times = run.series.find(series::time.name);
  if (times == run.series.end() || times->second.empty()) return NAN;
  // A run may miss its end by a rounding.
  return times->second.back() >= 0.999 * scene.duration ? times->second.back() : NAN;
}

bool is_weakly_compressible(const RunRecord& run) {
  return std::any_of(solver_capabilities.begin(), solver_capabilities.end(),
                     [&](const SolverCapabilities& solver) {
                       return solver.name == run.solver && solver.equation_of_state;
                     });
}

}  // namespace sphbench
