#include "surface/samples.hpp"

#include <cmath>
#include <numbers>

#include "kernels/base/random.hpp"

namespace sphbench::surface {

VectorField<double> ball_of(std::size_t particles, const Conventions& conventions, double jitter) {
  const int dim = conventions.dim;
  const double unit_ball = dim == 3 ? 4 * std::numbers::pi / 3 : std::numbers::pi;
  const double radius = std::pow(static_cast<double>(particles) / unit_ball, 1.0 / dim);
  const int reach = static_cast<int>(radius) + 1;
  const int reach_z = dim == 3 ? reach : 0;
  // Off the centre and off the mesher's grid, so that no symmetry flatters the result.
  const Vec3d shift{0.13, 0.29, dim == 3 ? 0.41 : 0};
  Random random(1);
  VectorField<double> position;
  for (int z = -reach_z; z <= reach_z; ++z) {
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        const Vec3d site = Vec3<int>{x, y, z}.as<double>() + shift;
        if (length(site) > radius) continue;
        position.push_back(conventions.spacing * (site + jitter * random.vector(dim)));
      }
    }
  }
  return position;
}

VectorField<double> box_of(const Vec3<int>& count, const Conventions& conventions) {
  VectorField<double> position;
  for (int z = 0; z < count.z; ++z) {
    for (int y = 0; y < count.y; ++y) {
      for (int x = 0; x < count.x; ++x) {
        const Vec3d site{x + 0.5, y + 0.5, conventions.dim == 3 ? z + 0.5 : 0};
        position.push_back(conventions.spacing * site);
      }
    }
  }
  return position;
}

Points six_points(double radius) {
  Points points;
  points.radius = radius;
  points.position = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
  for (const Vec3d& x : points.position) {
    points.normal.push_back(x.as<float>());
    for (Index j = 0; j < points.size(); ++j) {
      const double distance = length(points.position[j] - x);
      if (distance > 0 && distance < radius) points.neighbours.push_back(j);
    }
    points.first_neighbour.push_back(points.neighbours.size());
  }
  return points;
}

}  // namespace sphbench::surface
