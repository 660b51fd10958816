#include "solvers/walls.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/point_grid.hpp"

namespace sphbench {
namespace {

constexpr double wall_gap_in_supports = 0.6;
constexpr double mesh_sample_spacing = 0.75;
// Just over half a grid cell's diagonal, so the diagonal of a split rectangle adds no samples.
constexpr double thinning_fraction = 0.72;

double intervals(const Vec3d& edge, double spacing) {
  return std::max(1.0, std::ceil(length(edge) / spacing - 1e-9));
}

/// Puts the corner opposite the longest edge first. Grids from there line up across a rectangle.
Triangle from_widest_corner(Triangle t) {
  const auto opposite = [&](std::size_t k) { return length(t[(k + 1) % 3] - t[(k + 2) % 3]); };
  std::size_t widest = 0;
  for (std::size_t k = 1; k < 3; ++k) widest = opposite(k) > opposite(widest) ? k : widest;
  return {t[widest], t[(widest + 1) % 3], t[(widest + 2) % 3]};
}

template <class Offer>
void sample_segment(const Vec3d& from, const Vec3d& to, double spacing, const Offer& offer) {
  const double n = intervals(to - from, spacing);
  for (long i = 0; i <= std::lround(n); ++i) {
    offer(from + (static_cast<double>(i) / n) * (to - from));
  }
}

template <class Offer>
void sample_face(const Triangle& t, double spacing, const Offer& offer) {
  const double rows = intervals(t[1] - t[0], spacing);
  const double columns = intervals(t[2] - t[0], spacing);
  for (long i = 0; i <= std::lround(rows); ++i) {
    const double u = static_cast<double>(i) / rows;
    for (long j = 0; u + static_cast<double>(j) / columns <= 1 + 1e-12; ++j) {
      offer(t[0] + u * (t[1] - t[0]) + (static_cast<double>(j) / columns) * (t[2] - t[0]));
    }
  }
}

/// In 2D a triangle is the segment where it cuts the plane z = 0.
std::vector<Vec3d> cut_with_plane(const Triangle& t) {
  std::vector<Vec3d> ends;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3d& a = t[k];
    const Vec3d& b = t[(k + 1) % 3];
    if ((a.z > 0) == (b.z > 0)) continue;
    ends.push_back(a + (a.z / (a.z - b.z)) * (b - a));
    ends.back().z = 0;
  }
  return ends;
}

}  // namespace

Box wall_layer(const Box& tank, const Conventions& conventions) {
  const double gap = wall_gap_in_supports * std::max(conventions.support, 2 * conventions.spacing);
  const double offset = gap - conventions.spacing / 2;
  const Vec3d margin{offset, offset, conventions.dim == 3 ? offset : 0};
  return {tank.low - margin, tank.high + margin};
}

void sample_tank(const Box& tank, const Conventions& conventions, VectorField<double>& samples) {
  const Box layer = wall_layer(tank, conventions);
  Vec3<long> n;
  Vec3d step;
  for (int axis = 0; axis < conventions.dim; ++axis) {
    n[axis] = std::max(1L, std::lround(layer.size()[axis] / conventions.spacing));
    step[axis] = layer.size()[axis] / static_cast<double>(n[axis]);
  }
  for (long k = 0; k <= n.z; ++k) {
    for (long j = 0; j <= n.y; ++j) {
      const bool on_face = j == 0 || j == n.y || (conventions.dim == 3 && (k == 0 || k == n.z));
      for (long i = 0; i <= n.x; i += on_face ? 1 : n.x) {
        const Vec3d node = Vec3<long>{i, j, k}.as<double>();
        samples.push_back(layer.low + Vec3d{node.x * step.x, node.y * step.y, node.z * step.z});
      }
    }
  }
}

void sample_solids(const std::vector<Solid>& solids, const Conventions& conventions,
                   VectorField<double>& samples) {
  const double spacing = mesh_sample_spacing * conventions.spacing;
  PointGrid taken(thinning_fraction * spacing);
  const auto offer = [&](const Vec3d& x) {
    if (taken.has_point_near(x)) return;
    taken.insert(x);
    samples.push_back(x);
  };
  for (const Solid& solid : solids) {
    if (conventions.dim == 2) {
      for (const Triangle& triangle : solid.triangles) {
        const std::vector<Vec3d> ends = cut_with_plane(triangle);
        if (ends.size() == 2) sample_segment(ends[0], ends[1], spacing, offer);
      }
      continue;
    }
    for (const Triangle& triangle : solid.triangles) {
      sample_face(from_widest_corner(triangle), spacing, offer);
    }
    for (const Triangle& triangle : solid.triangles) {
      const Triangle t = from_widest_corner(triangle);
      sample_segment(t[1], t[2], spacing, offer);
    }
  }
}

double boundary_particle_bound(const Scene& scene) {
  const double d = scene.conventions.spacing;
  const bool flat = scene.conventions.dim == 2;
  double count = 0;
  if (scene.tank) {
    const Vec3d n = scene.tank->size() / d + Vec3d{3, 3, 3};
    count += 2 * (flat ? n.x + n.y : n.x * n.y + n.y * n.z + n.z * n.x);
  }
  for (const Solid& solid : scene.solids) {
    for (const Triangle& triangle : solid.triangles) {
      const Triangle t = from_widest_corner(triangle);
      const double rows = intervals(t[1] - t[0], mesh_sample_spacing * d);
      const double columns = intervals(t[2] - t[0], mesh_sample_spacing * d);
      count += rows + columns + (flat ? 0 : rows * columns / 2);
    }
  }
  return count;
}

std::vector<double> crossings(const Solid& solid, double y, double z) {
  std::vector<double> xs;
  for (const auto& [a, b, c] : solid.triangles) {
    const auto area_with = [&](const Vec3d& p, const Vec3d& q) {
      return (p.y - y) * (q.z - z) - (p.z - z) * (q.y - y);
    };
    const Vec3d weights{area_with(b, c), area_with(c, a), area_with(a, b)};
    const bool hit = (weights.x > 0 && weights.y > 0 && weights.z > 0) ||
                     (weights.x < 0 && weights.y < 0 && weights.z < 0);
    if (hit) xs.push_back(dot(weights, {a.x, b.x, c.x}) / (weights.x + weights.y + weights.z));
  }
  std::sort(xs.begin(), xs.end());
  return xs;
}

}  // namespace sphbench
