#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kernels/conventions.hpp"
#include "kernels/search/period.hpp"
#include "solvers/geometry/solid.hpp"
#include "solvers/setup/substance.hpp"

namespace sphbench {

/// Fluid particles on a cubic lattice.
struct FluidBlock {
  /// The particle with the lowest coordinates.
  Vec3d first;
  Vec3<std::size_t> count;
  Vec3d velocity{};
  /// About the block's centre.
  Vec3d angular_velocity{};
  /// The rate at which each axis stretches about the centre, per second.
  Vec3d strain_rate{};
  /// Only the ellipsoid that the block's cells enclose is filled.
  bool round = false;
  std::size_t material = 0;
  /// It is meant to overlap solids or earlier fluid, so that no warning says so.
  bool around = false;
  Filling filling{};
  /// If it has faces, only its inside is filled. Its corners are measured from `first`.
  std::vector<Triangle> outline{};
  /// The share of the lattice that lies inside the outline.
  double filled_share = 1;
  /// If set, it gives each velocity in place of the three above, by the offset from `first`. Such
  /// a block keeps to its lattice, and is not packed against walls.
  std::function<Vec3d(const Vec3d&)> velocity_at{};

  /// A double, so that an absurd block can be refused without overflow.
  double particles() const {
    const Vec3d n = count.as<double>();
    return n.x * n.y * n.z;
  }
};

/// Fluid particles from a file.
struct ParticleSet {
  std::string name;
  std::vector<Vec3d> position, velocity;
  std::size_t material = 0;
  Filling filling{};
};

/// A nozzle that adds one layer of particles each time the last has moved on by a spacing.
struct Emitter {
  /// The middle of each new layer.
  Vec3d centre;
  /// Unit vectors at right angles: that of the flow, and that along which `rows` are counted.
  Vec3d direction{1, 0, 0}, up{0, 1, 0};
  std::size_t rows = 1, columns = 1;
  /// Only the sites within this many spacings of the middle are used; 0 for all.
  double round_radius = 0;
  double speed = 1;
  double start = 0, stop = 1e300;
  std::size_t material = 0;
  /// The pivot is `centre` unless given, and `speed` is relative to the nozzle.
  std::optional<Motion> motion{};
};

struct Material {
  std::string name;
  double density = 1000;
  /// Kinematic, in m^2/s. With one fluid, Scene::viscosity holds instead.
  double viscosity = 0;
  /// Its emitters stop once they have added this many particles.
  double emission_limit = 1e300;
  /// Without it the material is always liquid.
  std::optional<SolidState> solid{};
};

/// How boundary particles keep the fluid out.
enum class WallModel { weighted, balanced, unweighted, penalty, extrapolated };

inline constexpr auto wall_names =
    std::to_array<Named<WallModel>>({{"weighted", WallModel::weighted},
                                     {"balanced", WallModel::balanced},
                                     {"unweighted", WallModel::unweighted},
                                     {"penalty", WallModel::penalty},
                                     {"extrapolated", WallModel::extrapolated}});

/// A set of defaults for a scene and its solver; solvers/options/preset.hpp applies it.
enum class Preset { published, accurate };

inline constexpr std::array<Named<Preset>, 2> preset_names{
    {{"published", Preset::published}, {"accurate", Preset::accurate}}};

enum class ViscosityModel { artificial, standard, mueller, morris };

inline constexpr auto viscosity_names =
    std::to_array<Named<ViscosityModel>>({{"artificial", ViscosityModel::artificial},
                                          {"standard", ViscosityModel::standard},
                                          {"mueller", ViscosityModel::mueller},
                                          {"morris", ViscosityModel::morris}});

/// The thesis's gradient is not exact at a surface, so its bodies resist turning.
enum class Elasticity { thesis, corrected };

inline constexpr std::array<Named<Elasticity>, 2> elasticity_names{
    {{"thesis", Elasticity::thesis}, {"corrected", Elasticity::corrected}}};

struct Viscosity {
  ViscosityModel model = ViscosityModel::artificial;
  /// Becker's alpha for `artificial`; kinematic viscosity in m^2/s for the others.
  double coefficient = 0;
};

/// What a scene file may hold of blocks, emitters, solids, probes or checks. Each costs a loop over
/// the particles.
inline constexpr std::size_t max_scene_parts = 1000;
/// With interface tension, each costs three passes.
inline constexpr std::size_t max_materials = 32;
/// In particles. One layer of this size is a whole scene.
inline constexpr double max_emitter_side = 2000;

/// What is simulated, whichever solver runs it.
struct Scene {
  std::string name;
  Conventions conventions;
  Vec3d gravity{0, -9.81, 0};
  std::vector<FluidBlock> blocks;
  /// A closed tank, given as the space that fluid can fill.
  std::optional<Box> tank;
  /// Along these axes the tank has no walls, and what leaves one side enters at the other.
  std::array<bool, 3> periodic{};
  std::vector<Solid> solids;

  Viscosity viscosity;
  /// Becker's kappa.
  double cohesion = 0;
  /// In spacings: closer pairs attract with the kernel's value at this distance. Below about 1.05
  /// a sheet of particles has less energy than bulk fluid, and a drop swells into foam.
  double cohesion_core = 1.3;
  /// The fastest flow expected, such as sqrt(2 g H). It sets WCSPH's stiffness, the scale of the
  /// artificial viscosity, and the longest adaptive step.
  double flow_speed = 1;

  double duration = 1;
  /// A cap on adaptive steps, for a scene that needs short ones under any solver.
  double max_dt = 1e300;
  /// Until this time, velocities decay at `settle_damping` per second.
  double settle_time = 0;
  double settle_damping = 0;
  /// The root-mean-square speed of jiggling that random kicks keep up at first, in m/s.
  double agitation = 0;

  /// Hu and Adams' surface tension, in N/m.
  double colour_tension = 0;

  std::vector<ParticleSet> particle_sets;
  std::vector<Emitter> emitters;
  /// May be empty for one fluid. The conventions' rest density and mass are the heaviest's.
  std::vector<Material> materials;
  /// Between any two fluids, in N/m.
  double interface_tension = 0;
  WallModel walls = WallModel::weighted;
  /// In spacings: no fluid starts closer to a solid's boundary particles. Below the default, one
  /// wall alone compresses a particle.
  double solid_gap = 0.75;

  /// Solenthaler's c of (5.12), in m^2/s.
  double heat_diffusion = 0;
  std::vector<Heater> heaters;

  /// The one whose defaults were applied.
  Preset preset = Preset::published;
  /// Walls and solids drag the fluid. Empty where nobody has said, which means that they do not.
  std::optional<bool> no_slip;
  /// With no_slip, the tank's faces may slide in their planes. They are listed as -x, +x, -y, ...
  std::array<Vec3d, 6> sliding_walls{};
  /// Fluid that stands on something starts under the pressure of its own weight.
  bool hydrostatic_start = false;
  /// Particles::walls is filled. That changes no result, but costs a search and a pass a step.
  bool records_loads = false;

  /// The tension of a free surface, in N/m.
  double sigma = 0;
  /// In degrees, between a wall and that surface, through the fluid.
  double contact_angle = 90;
  /// Fluid that the pressure fails to keep out of a wall is put back, and counted.
  bool wall_barrier = true;
  Elasticity elasticity = Elasticity::thesis;

  /// What its file gave cause for. make_initial_state() passes them on.
  std::vector<std::string> warnings;

  Period period() const {
    Period period;
    for (int axis = 0; tank && axis < conventions.dim; ++axis) {
      if (!periodic[static_cast<std::size_t>(axis)]) continue;
      period.low[axis] = tank->low[axis];
      period.length[axis] = tank->size()[axis];
    }
    return period;
  }
  bool has_friction() const { return no_slip.value_or(false); }
  bool has_fluid() const { return !blocks.empty() || !particle_sets.empty() || !emitters.empty(); }
  bool has_solid_matter() const {
    return std::any_of(materials.begin(), materials.end(),
                       [](const Material& m) { return m.solid.has_value(); });
  }
  /// Whether it needs the unified model: for solids, heat or loads.
  bool has_matter() const {
    const auto is_special = [](const auto& part) {
      return part.filling.load.acceleration != Vec3d{} || part.filling.temperature != 0 ||
             part.filling.fixed;
    };
    return has_solid_matter() || heat_diffusion > 0 || !heaters.empty() ||
           std::any_of(blocks.begin(), blocks.end(), is_special) ||
           std::any_of(particle_sets.begin(), particle_sets.end(), is_special);
  }
  /// Whether particles differ in mass or viscosity.
  bool is_mixture() const { return materials.size() > 1 || has_solid_matter(); }
  /// The material's density over the heaviest's.
  double mass_ratio(std::size_t material) const {
    double heaviest = 0;
    for (const Material& other : materials) heaviest = std::max(heaviest, other.density);
    return is_mixture() ? materials[material].density / heaviest : 1;
  }
  double least_mass_ratio() const {
    double least = 1;
    for (std::size_t m = 0; m < materials.size(); ++m) least = std::min(least, mass_ratio(m));
    return least;
  }

  /// The speed of sound that allows 1% compression. Artificial viscosity uses it under every
  /// solver, so that all of them simulate the same liquid.
  double nominal_sound_speed() const { return 10 * flow_speed; }
};

}  // namespace sphbench
