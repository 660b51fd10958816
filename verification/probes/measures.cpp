#include "verification/probes/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "io/results/series_types.hpp"
#include "solvers/geometry/images.hpp"
#include "solvers/setup/body_force.hpp"
#include "solvers/setup/local_frame.hpp"
#include "verification/probes/series.hpp"
#include "verification/probes/volume.hpp"

namespace sphbench {

Box bounds_of(const VectorField<double>& points) {
  Box box{points[0], points[0]};
  for (std::size_t i = 0; i < points.size(); ++i) box.include(points[i]);
  return box;
}

double cubeness_of(const std::vector<Vec3d>& points, int dim, Communicator& ranks) {
  const Vec3d sum = vector_sum_of(
      points.size(), [&](std::size_t i) { return points[i]; }, ranks);
  const Vec3d centre = sum / static_cast<double>(ranks.sum(points.size()));
  std::vector<double> radii(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) radii[i] = length(points[i] - centre);
  const double outer = percentile(radii, 0.75, ranks);
  std::vector<double> harmonic;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (radii[i] < outer) continue;
    const Vec3d u = (points[i] - centre) / radii[i];
    harmonic.push_back(std::pow(u.x, 4) + std::pow(u.y, 4) + std::pow(u.z, 4) - 3.0 / (dim + 2));
  }
  return mean(harmonic, ranks);
}

Sample measure_basics(const Scene& scene, const Particles& particles) {
  std::array<ExactSum, 5> sums;
  Period period = scene.period();
  std::vector<double> weights;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const double weight = mass_ratio_of(scene, particles, i);
    if (period.any()) weights.push_back(weight);
    sums[0].add(weight);
    sums[1].add(weight * dot(particles.velocity[i], particles.velocity[i]) / 2);
    sums[2].add(weight * particles.position.x[i]);
    sums[3].add(weight * particles.position.y[i]);
    sums[4].add(weight * particles.position.z[i]);
  }
  const auto [mass, energy, x, y, z] = particles.ranks().sums(sums);
  const double kinetic = energy / mass;
  Vec3d centre = Vec3d{x, y, z} / mass;
  for (int axis = 0; axis < 3; ++axis) {
    if (!period.wraps(axis)) continue;
    centre[axis] = centre_along(period, axis, particles.position, weights, particles.ranks());
    period.low[axis] -= particles.origin[axis];
  }
  // The volume's grid and the energy's zero go where a far scene goes.
  return {
      {series::volume.name,
       occupied_volume(particles.position, scene.conventions, period, particles.origin,
                       usual_particles_at_once, particles.ranks())},
      {series::centre_x.name, centre.x},
      {series::centre_y.name, centre.y},
      {series::centre_z.name, centre.z},
      {series::kinetic_energy.name, kinetic},
      {series::energy.name, kinetic - dot(conservative_gravity(scene), centre - particles.origin)}};
}

std::string state_hash(const Particles& p) {
  // FNV-1a over whole words, with a rotation so that high bits reach the low ones.
  std::uint64_t hash = 0xCBF29CE484222325ULL;
  for (const Field<double>* field : {&p.position.x, &p.position.y, &p.position.z, &p.velocity.x,
                                     &p.velocity.y, &p.velocity.z, &p.density, &p.pressure}) {
    // The ranks take turns, in the order of their ids.
    for (int turn = 0; turn < static_cast<int>(p.ranks().size()); ++turn) {
      const bool is_own_turn = turn == p.ranks().rank();
      for (const double value : is_own_turn ? std::span(*field) : std::span<const double>()) {
        hash = std::rotl((hash ^ std::bit_cast<std::uint64_t>(value)) * 0x100000001B3ULL, 29);
      }
      hash = p.ranks().max(is_own_turn ? hash : 0);
    }
  }
  return fmt::format("{:016x}", hash);
}

}  // namespace sphbench
