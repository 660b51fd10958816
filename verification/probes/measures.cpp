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

Vec3d mean_of(const VectorField<double>& field) {
  Vec3d sum;
  for (std::size_t i = 0; i < field.size(); ++i) sum += field[i];
  return sum / static_cast<double>(field.size());
}

Box bounds_of(const VectorField<double>& points) {
  Box box{points[0], points[0]};
  for (std::size_t i = 0; i < points.size(); ++i) box.include(points[i]);
  return box;
}

double percentile(std::vector<double> values, double fraction) {
  if (values.empty()) return NAN;
  const auto nth = values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

double cubeness_of(const std::vector<Vec3d>& points, int dim) {
  Vec3d centre;
  for (const Vec3d& x : points) centre += x;
  centre = centre / static_cast<double>(points.size());
  std::vector<double> radii(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) radii[i] = length(points[i] - centre);
  const double outer = percentile(radii, 0.75);
  std::vector<double> harmonic;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (radii[i] < outer) continue;
    const Vec3d u = (points[i] - centre) / radii[i];
    harmonic.push_back(std::pow(u.x, 4) + std::pow(u.y, 4) + std::pow(u.z, 4) - 3.0 / (dim + 2));
  }
  return mean(harmonic);
}

Sample measure_basics(const Scene& scene, const Particles& particles) {
  double mass = 0;
  double kinetic = 0;
  Vec3d centre;
  Period period = scene.period();
  std::vector<double> weights;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const double weight = mass_ratio_of(scene, particles, i);
    if (period.any()) weights.push_back(weight);
    mass += weight;
    kinetic += weight * dot(particles.velocity[i], particles.velocity[i]) / 2;
    centre += weight * particles.position[i];
  }
  kinetic /= mass;
  centre = centre / mass;
  for (int axis = 0; axis < 3; ++axis) {
    if (!period.wraps(axis)) continue;
    centre[axis] = centre_along(period, axis, particles.position, weights);
    period.low[axis] -= particles.origin[axis];
  }
  // The volume's grid and the energy's zero go where a far scene goes.
  return {
      {series::volume.name,
       occupied_volume(particles.position, scene.conventions, period, particles.origin)},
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
    for (const double value : *field) {
      hash = std::rotl((hash ^ std::bit_cast<std::uint64_t>(value)) * 0x100000001B3ULL, 29);
    }
  }
  return fmt::format("{:016x}", hash);
}

}  // namespace sphbench
