#include "solvers/bodies/collisions.hpp"

#include <algorithm>
#include <array>

namespace sphbench {
namespace {

constexpr int sweeps = 8;
// The share of an overlap that one step undoes. All of it would make resting bodies hop.
constexpr double recovery = 0.2;

/// The change of speed along `direction` that a unit impulse there causes.
double mobility(const RigidBody& body, const Vec3d& point, const Vec3d& direction) {
  const Vec3d lever = transposed(body.rotation) * cross(point - body.centre, direction);
  return body.inverse_mass + dot(lever, body.inverse_inertia * lever);
}

}  // namespace

template <class Real>
void Collisions::find_at(const Boundary<Real>& boundary, Index b, std::span<const IndexRange> cells,
                         double support) {
  const Vec3d x = boundary.position[b].template as<double>();
  const auto for_each_foreign = [&](const auto& visit) {
    for (const IndexRange cell : cells) {
      for (Index k = cell.begin; k < cell.end; ++k) {
        if (boundary.owner[k] == boundary.owner[b]) continue;
        const Vec3d apart = x - boundary.position[k].template as<double>();
        if (length(apart) < support) visit(static_cast<std::size_t>(boundary.owner[k]), apart);
      }
    }
  };
  Vec3d nearest{support, 0, 0};
  std::optional<std::size_t> other;
  for_each_foreign([&](std::size_t owner, const Vec3d& apart) {
    if (length(apart) >= length(nearest)) return;
    nearest = apart;
    other = owner;
  });
  if (!other) return;
  // Smoothed, or a body would catch on each of the wall's particles.
  Vec3d normal;
  for_each_foreign([&](std::size_t owner, const Vec3d& apart) {
    if (owner == *other) normal += std::pow(support - length(apart), 2) * apart;
  });
  if (length(normal) == 0) return;
  normal = normal / length(normal);
  contacts_.push_back({static_cast<std::size_t>(boundary.owner[b]), *other, boundary.sample[b], x,
                       x, normal, std::max(dot(nearest, normal), 0.9 * length(nearest))});
}

void Collisions::relax(Contact& c, RigidBody& body, RigidBody& other) {
  const auto slip = [&] { return body.velocity_at(c.point) - other.velocity_at(c.other_point); };
  const auto yield = [&](const Vec3d& direction) {
    return mobility(body, c.point, direction) + mobility(other, c.other_point, direction);
  };
  const auto apply = [&](const Vec3d& impulse) {
    body.apply_impulse(impulse, cross(c.point - body.centre, impulse));
    other.apply_impulse(-impulse, cross(c.other_point - other.centre, -impulse));
  };
  const double shortfall = c.parting - dot(slip(), c.normal);
  if (shortfall <= 0 && c.pushed == 0) return;
  const double pushed = std::max(c.pushed + shortfall / yield(c.normal), 0.0);
  apply((pushed - c.pushed) * c.normal);
  c.pushed = pushed;

  const Vec3d sliding = slip() - dot(slip(), c.normal) * c.normal;
  if (length(sliding) == 0) return;
  Vec3d rubbed = c.rubbed - sliding / yield(sliding / length(sliding));
  const double limit = body.friction * pushed;
  if (length(rubbed) > limit) rubbed = limit / length(rubbed) * rubbed;
  apply(rubbed - c.rubbed);
  c.rubbed = rubbed;
}

template <class Real>
void Collisions::resolve(const Boundary<Real>& boundary, const Scene& scene,
                         std::span<RigidBody> bodies, double dt) {
  contacts_.clear();
  const auto is_free = [&](Real owner) {
    return bodies[static_cast<std::size_t>(owner)].inverse_mass > 0;
  };
  for (const Tile& tile : boundary.cells.tiles()) {
    if (std::none_of(&boundary.owner[tile.begin], boundary.owner.data() + tile.end, is_free))
      continue;
    const Window window = boundary.cells.window(tile.coord);
    const std::optional<Window> ghosts = ghost_window(boundary.ghost_cells(), tile.coord);
    for (int cell = 0; cell < int{Tile::cells}; ++cell) {
      const Vec3<int> at{cell % Tile::cells_x, cell / Tile::cells_x % Tile::cells_y,
                         cell / (Tile::cells_x * Tile::cells_y)};
      const IndexRange own = window.cell(at.x, at.y, at.z);
      if (own.size() == 0) continue;
      std::array<IndexRange, std::size_t{2} * 27> around;
      std::size_t cells = 0;
      for (int k = 0; k < 27; ++k) {
        const Vec3<int> near = at + Vec3<int>{k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
        around[cells++] = window.cell(near.x, near.y, near.z);
        if (ghosts) around[cells++] = ghosts->cell(near.x, near.y, near.z);
      }
      for (Index b = own.begin; b < own.end; ++b) {
        if (is_free(boundary.owner[b]))
          find_at(boundary, b, {around.data(), cells}, scene.conventions.support);
      }
    }
  }
  const Period period = scene.period();
  // The sweeps feel the contacts' order, and that of the cells depends on where the seam lies.
  if (period.any()) {
    std::sort(contacts_.begin(), contacts_.end(), [](const Contact& a, const Contact& b) {
      return std::pair(a.body, a.sample) < std::pair(b.body, b.sample);
    });
  }
  for (Contact& c : contacts_) {
    c.point = period.image_near(bodies[c.body].centre, c.point);
    c.other_point = period.image_near(bodies[c.other].centre, c.point);
    const double gap = c.distance - scene.conventions.spacing;
    const double closing = -dot(
        bodies[c.body].velocity_at(c.point) - bodies[c.other].velocity_at(c.other_point), c.normal);
    c.parting = -(gap > 0 ? gap : recovery * gap) / dt;
    // What gravity adds in a few steps is resting contact, and does not bounce.
    if (closing * dt > gap && closing > 4 * length(scene.gravity) * dt &&
        bodies[c.body].restitution > 0) {
      c.parting = std::max(c.parting, bodies[c.body].restitution * closing);
    }
  }
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (Contact& c : contacts_) relax(c, bodies[c.body], bodies[c.other]);
  }
}

template void Collisions::resolve(const Boundary<float>&, const Scene&, std::span<RigidBody>,
                                  double);
template void Collisions::resolve(const Boundary<double>&, const Scene&, std::span<RigidBody>,
                                  double);

}  // namespace sphbench
