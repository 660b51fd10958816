#include "io/particles/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace sphbench {
namespace {

// In extents. Nearer than this, the distance costs a position at most one digit.
constexpr double far_from_zero = 10;
// In spacings. A float's rounding stays below this for a thousand particles across.
constexpr double flat_thickness = 1e-4;

/// Without the outer hundredth at each end, so that strays do not count.
std::pair<double, double> range_of_most(Field<double> values) {
  const auto strays = std::ssize(values) / 100;
  const auto low = values.begin() + strays, high = values.end() - 1 - strays;
  std::nth_element(values.begin(), low, values.end());
  const double lowest = *low;
  std::nth_element(low, high, values.end());
  return {lowest, *high};
}

}  // namespace

Vec3d local_origin(const VectorField<double>& position) {
  if (position.size() == 0) return {};
  Vec3d low, high;
  int axis = 0;
  for (const Field<double>* values : {&position.x, &position.y, &position.z}) {
    std::tie(low[axis], high[axis]) = range_of_most(*values);
    ++axis;
  }
  const double extent = length(high - low);
  if (!(extent > 0 && length(low) > far_from_zero * extent)) return {};
  const double unit = std::pow(10.0, std::round(std::log10(extent)));
  for (axis = 0; axis < 3; ++axis) low[axis] = unit * std::round(low[axis] / unit);
  return low;
}

VectorField<double> measured_from(const Vec3d& origin, VectorField<double> position) {
  int axis = 0;
  for (Field<double>* values : {&position.x, &position.y, &position.z}) {
    const double zero = origin[axis++];
    if (zero == 0) continue;
    for (double& x : *values) {
      // 500000.15 becomes the double of 0.15, so that a lattice's ties fall as at the origin.
      const double decimal = std::round((x - zero) * 1e6) / 1e6;
      x = std::abs(x - zero - decimal) <= std::abs(x) * 0x1p-52 ? decimal : x - zero;
    }
  }
  return position;
}

bool is_flat(const Field<double>& coordinates, double spacing) {
  return std::all_of(coordinates.begin(), coordinates.end(), [&](double value) {
    return std::abs(value - coordinates[0]) <= flat_thickness * spacing;
  });
}

std::optional<std::string> flatness_warning(const ParticleTable& table, double spacing) {
  // Any three particles lie in some plane.
  if (table.size() < 4) return std::nullopt;
  for (const Quantity axis : {Quantity::z, Quantity::y, Quantity::x}) {
    const std::optional<Field<double>>& values = table.values.of(axis);
    if (!values || !is_flat(*values, spacing)) continue;
    return fmt::format("{}: {} is the same throughout; for 2D particles give --dim 2", table.source,
                       name_of(axis));
  }
  return std::nullopt;
}

}  // namespace sphbench
