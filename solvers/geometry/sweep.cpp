#include "solvers/geometry/sweep.hpp"

#include <algorithm>

namespace sphbench {
namespace {

// A slide along a face takes two strides a radius, so these cover two supports of eight spacings.
constexpr int most_strides = 128;
// Of the radius. A ball that was put back and then rounded to floats does not touch again at once.
constexpr double touching_share = 0.99;

}  // namespace

// No stride or push is longer than the distance to the nearest face, so none can cross one.
std::optional<Deflection> sweep(const NearestPoint& surface, double radius, Vec3d from,
                                const Vec3d& to) {
  Vec3d rest = to - from;
  double room = length(from - surface.to(from));
  // A point that starts on a face has no side to be kept on.
  if (room == 0) return std::nullopt;
  std::optional<Vec3d> normal;
  for (int stride = 0; stride < most_strides; ++stride) {
    if (length(rest) <= room - radius)
      return normal ? std::optional(Deflection{from + rest, *normal}) : std::nullopt;
    const Vec3d step = std::min(1.0, room / 2 / length(rest)) * rest;
    Vec3d next = from + step;
    rest -= step;
    const Vec3d away = next - surface.to(next);
    double next_room = length(away);
    if (next_room < touching_share * radius) {
      normal = away / next_room;
      next += std::min(radius - next_room, 0.9 * next_room) * *normal;
      rest -= std::min(dot(rest, *normal), 0.0) * *normal;
      next_room = length(next - surface.to(next));
      if (next_room < std::min(radius / 2, room)) break;
    }
    from = next;
    room = next_room;
    if (rest == Vec3d{}) return normal ? std::optional(Deflection{from, *normal}) : std::nullopt;
  }
  return Deflection{from, {}};
}

}  // namespace sphbench
