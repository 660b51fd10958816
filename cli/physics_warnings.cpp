#include "cli/physics_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solvers/terms/viscosity.hpp"

namespace sphbench {
namespace {

// In spacings. Fluid under pressure jams at a support of 2, and flows at 3.
constexpr double jamming_support = 2.5;
// Of the fluid's density. A ball that is 20% lighter sticks, and one that is 30% lighter rises.
constexpr double jammed_difference = 0.25;
// In spacings. The particles cannot show a thinner boundary layer.
constexpr double visible_layer = 2;

bool has_walls(const Scene& scene) {
  for (int axis = 0; scene.tank && axis < scene.conventions.dim; ++axis) {
    if (!scene.periodic[static_cast<std::size_t>(axis)]) return true;
  }
  return !scene.solids.empty();
}

}  // namespace

std::vector<std::string> warnings_of_jammed_bodies(const Scene& scene,
                                                   const InitialState& initial) {
  const Conventions& c = scene.conventions;
  if (!scene.has_fluid() || scene.gravity == Vec3d{} || c.support >= jamming_support * c.spacing)
    return {};
  std::vector<double> fluids{c.rest_density};
  for (const Material& material : scene.materials) fluids.push_back(material.density);
  std::vector<std::string> warnings;
  for (const BodySamples& body : initial.bodies) {
    const std::optional<FreeBody>& free = body.solid.free;
    const auto is_close = [&](double density) {
      return std::abs(free->density - density) < jammed_difference * density;
    };
    if (!free || std::none_of(fluids.begin(), fluids.end(), is_close)) continue;
    warnings.push_back(fmt::format(
        "the solid {} is within a quarter of the fluid's density, and may hang where it should "
        "rise or sink: "
        "at a support of {:.3g} spacings, fluid under pressure jams like sand. It moves freely "
        "with --preset accurate{}",
        body.solid.name, c.support / c.spacing,
        scene.preset == Preset::accurate ? " at that preset's own support" : ""));
  }
  return warnings;
}

std::vector<std::string> warnings_of_wall_friction(const Scene& scene, bool may_be_unintended) {
  if (!scene.has_fluid() || !has_walls(scene)) return {};
  const double nu = highest_kinematic_viscosity(scene);
  if (scene.has_friction() && nu == 0)
    return {"no_slip does nothing, since the fluid has no viscosity; give it one"};
  const bool is_physical =
      scene.is_mixture() || scene.viscosity.model != ViscosityModel::artificial;
  const double layer = std::sqrt(nu * scene.duration) / scene.conventions.spacing;
  if (!may_be_unintended || scene.no_slip || !is_physical || layer <= visible_layer) return {};
  return {fmt::format(
      "the fluid slides along walls without friction, though real walls would slow it to a depth "
      "of {:.2g} spacings in this time; choose --no-slip on or off, or the scene's key no_slip",
      layer)};
}

std::vector<std::string> warnings_of_creep(const Scene& scene, const SolverSettings& settings) {
  if (settings.density_diffusion == 0 || scene.walls == WallModel::extrapolated ||
      !has_walls(scene))
    return {};
  return {
      fmt::format("density diffusion lets the fluid creep into {} walls, and lose some per cent of "
                  "its volume; use --walls extrapolated",
                  name_of(wall_names, scene.walls))};
}

std::vector<std::string> warnings_of_rough_loads(const Scene& scene,
                                                 const std::vector<Probe>& probes) {
  const auto reads_load = [](const Probe& probe) {
    return probe.kind == ProbeKind::force || probe.kind == ProbeKind::torque;
  };
  if (scene.walls == WallModel::extrapolated || scene.solids.empty() ||
      std::none_of(probes.begin(), probes.end(), reads_load))
    return {};
  return {
      "under walls of one layer, the force or torque on a solid is noisy and may be 20% off or "
      "more; use --preset accurate for loads"};
}

}  // namespace sphbench
