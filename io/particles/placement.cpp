#include "io/particles/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
  return extent > 0 && length(low) > far_from_zero * extent ? low : Vec3d{};
}

VectorField<double> measured_from(const Vec3d& origin, VectorField<double> position) {
  for (std::size_t i = 0; i < position.size(); ++i) position.set(i, position[i] - origin);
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
