#include "solvers/initial_state.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

#include "kernels/errors.hpp"
#include "kernels/scalar/smoothing.hpp"
#include "solvers/lattice.hpp"
#include "solvers/point_grid.hpp"
#include "solvers/walls.hpp"

namespace sphbench {
namespace {

// The measured peak of an IISPH run (docs/performance.md), rounded up.
constexpr double bytes_per_particle = 500;
// In spacings. Any closer, and one wall alone compresses the particle.
constexpr double least_gap = 0.75;

Vec3d lattice_point(const FluidBlock& block, Vec3<std::size_t> node, double spacing) {
  return block.first + spacing * node.as<double>();
}

Vec3d each_times(const Vec3d& a, const Vec3d& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}

Vec3d reciprocal(const Vec3d& v) {
  return {1 / v.x, 1 / v.y, 1 / v.z};
}

Box bounds(const FluidBlock& block, double spacing, double margin) {
  const Vec3d pad{margin, margin, margin};
  return {block.first - pad,
          block.first + spacing * (block.count.as<double>() - Vec3d{1, 1, 1}) + pad};
}

/// Calls visit(block, position) for each lattice point, with x changing fastest.
template <class Visit>
void for_each_site(const Scene& scene, const Visit& visit) {
  for (std::size_t b = 0; b < scene.blocks.size(); ++b) {
    const FluidBlock& block = scene.blocks[b];
    if (block.particles() == 0) continue;
    for (std::size_t k = 0; k < block.count.z; ++k) {
      for (std::size_t j = 0; j < block.count.y; ++j) {
        for (std::size_t i = 0; i < block.count.x; ++i) {
          visit(b, lattice_point(block, {i, j, k}, scene.conventions.spacing));
        }
      }
    }
  }
}

std::vector<bool> sites_inside(const Scene& scene, const Solid& solid) {
  std::vector<bool> inside;
  std::vector<double> xs;
  const double nudge = 1e-6 * scene.conventions.spacing;  // Off the edges that triangles share.
  for_each_site(scene, [&](std::size_t block, const Vec3d& x) {
    if (x.x == scene.blocks[block].first.x) {
      xs = crossings(solid, x.y + nudge, x.z + std::sqrt(2) * nudge);
    }
    const auto before = std::lower_bound(xs.begin(), xs.end(), x.x);
    inside.push_back((before - xs.begin()) % 2 == 1 && before != xs.end());
  });
  return inside;
}

/// Decides which lattice sites the solids leave free, and what encloses the fluid.
std::vector<bool> free_sites(const Scene& scene, std::size_t sites, std::optional<Box>& enclosure) {
  std::vector<bool> free(sites, true);
  for (const Solid& solid : scene.solids) {
    const std::vector<bool> inside = sites_inside(scene, solid);
    const bool container =
        2 * static_cast<std::size_t>(std::count(inside.begin(), inside.end(), true)) > sites;
    for (std::size_t i = 0; i < sites; ++i) free[i] = free[i] && inside[i] == container;
    if (container && !enclosure) {
      enclosure = Box{solid.triangles[0][0], solid.triangles[0][0]};
      for (const Triangle& triangle : solid.triangles) {
        for (const Vec3d& corner : triangle) enclosure->include(corner);
      }
      enclosure->high.y = std::numeric_limits<float>::max();  // It may have no lid.
    }
  }
  return free;
}

/// Other kernels and supports than the default do not sum to the rest density on the lattice.
void warn_if_compressed(const Conventions& c, std::vector<std::string>& warnings) {
  const double density =
      c.mass * lattice_sum(c, c.spacing, [&](double r) { return scalar::kernel_value(c, r); });
  if (density < 1.005 * c.rest_density) return;
  std::ostringstream text;
  text.precision(4);
  text << "with this kernel, support and mass the lattice starts "
       << 100 * (density / c.rest_density - 1)
       << "% compressed, which will kick the fluid; a mass of " << c.mass * c.rest_density / density
       << " kg starts it at rest";
  warnings.push_back(text.str());
}

}  // namespace

void require_memory_for(double particles) {
  const auto memory = static_cast<double>(usable_memory_bytes());
  const double limit = std::floor(std::min(max_particles, memory / bytes_per_particle));
  if (particles <= limit) return;
  std::ostringstream message;
  message.precision(3);
  message << particles << " particles need about " << particles * bytes_per_particle / 1e9
          << " GB; with " << memory / 1e9 << " GB of memory at most "
          << static_cast<std::size_t>(limit) << " are allowed";
  throw InputError(message.str());
}

InitialState make_initial_state(const Scene& scene) {
  const double d = scene.conventions.spacing;
  double sites = 0;
  for (const FluidBlock& block : scene.blocks) sites += block.particles();
  require_memory_for(sites + boundary_particle_bound(scene));

  InitialState state;
  warn_if_compressed(scene.conventions, state.warnings);
  sample_solids(scene.solids, scene.conventions, state.boundary);
  PointGrid surfaces(least_gap * d);
  for (std::size_t b = 0; b < state.boundary.size(); ++b) surfaces.insert(state.boundary[b]);
  if (scene.tank) {
    sample_tank(*scene.tank, scene.conventions, state.boundary);
    state.enclosure = wall_layer(*scene.tank, scene.conventions);
  }
  const std::vector<bool> free =
      free_sites(scene, static_cast<std::size_t>(sites), state.enclosure);

  std::vector<std::size_t> unfilled(scene.blocks.size());
  std::size_t site = 0;
  for_each_site(scene, [&](std::size_t b, const Vec3d& x) {
    const auto covers = [&](const FluidBlock& other) {
      return other.particles() > 0 && bounds(other, d, least_gap * d).contains(x);
    };
    const FluidBlock& block = scene.blocks[b];
    const Box cells = bounds(block, d, d / 2);
    const Vec3d offset = x - 0.5 * (bounds(block, d, 0).low + bounds(block, d, 0).high);
    const bool is_free = free[site++];
    if (block.round && length(each_times(offset, 2.0 * reciprocal(cells.size()))) > 1) return;
    if (!is_free || (scene.tank && !scene.tank->contains(x)) ||
        (!scene.solids.empty() && surfaces.has_point_near(x)) ||
        std::any_of(scene.blocks.data(), &scene.blocks[b], covers)) {
      ++unfilled[b];
      return;
    }
    state.position.push_back(x);
    state.velocity.push_back(block.velocity + cross(block.angular_velocity, offset) +
                             each_times(block.strain_rate, offset));
  });
  for (std::size_t b = 0; b < unfilled.size(); ++b) {
    if (unfilled[b] == 0) continue;
    state.warnings.push_back("fluid block " + std::to_string(b + 1) + " overlaps a wall, a solid " +
                             "or an earlier block: " + std::to_string(unfilled[b]) +
                             " of its particles are left out");
  }
  return state;
}

}  // namespace sphbench
