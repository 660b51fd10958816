#include "verification/dumps/dump.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "io/particles/placement.hpp"
#include "kernels/search/period.hpp"
#include "verification/probes/measures.hpp"
#include "verification/probes/plane.hpp"

namespace sphbench {
namespace {

// Of the fluid's extent. Up to here, allowing for float positions hides no fault.
constexpr double most_float_blur = 1e-5;

/// The fluid's values alone, so that whatever the walls hold does not hide their precision.
VectorField<double> of_fluid(const ParticleTable& table, const Dump& dump, Quantity first,
                             int components) {
  VectorField<double> values(dump.fluid_count);
  for (int axis = 0; axis < components; ++axis) {
    const Quantity quantity = component(first, axis);
    const std::optional<Field<double>>& column = table.values.of(quantity);
    if (!column) continue;
    Field<double>& out = axis == 0 ? values.x : (axis == 1 ? values.y : values.z);
    for (std::size_t i = 0; i < dump.fluid_count; ++i) {
      out[i] = (*column)[dump.row[i]];
      if (!std::isfinite(out[i])) table.require_finite(quantity, dump.row[i]);
    }
  }
  return values;
}

Vec3d projected(const Dump& dump, const Vec3d& v) {
  Vec3d result;
  for (const int axis : dump.axes) result[axis] = std::isfinite(v[axis]) ? v[axis] : 0;
  return result;
}

void choose_axes(Dump& dump, const ParticleTable& table, const VectorField<double>& position,
                 std::optional<int> dim) {
  if (dim) {
    // The spacing is not known yet. A square sheet's will do.
    const double spacing =
        length(bounds_of(position).size()) / std::sqrt(static_cast<double>(table.size()));
    const Plane plane(table, position, *dim, spacing / 100);
    const Vec3d in_use = plane.leave({1, 1, *dim == 3 ? 1.0 : 0.0});
    for (int axis = 0; axis < 3; ++axis) {
      if (in_use[axis] != 0) dump.axes.push_back(axis);
    }
  } else {
    const Box bounds = bounds_of(position);
    for (int axis = 0; axis < 3; ++axis) {
      if (bounds.high[axis] > bounds.low[axis]) dump.axes.push_back(axis);
    }
    if (dump.axes.empty()) dump.axes = {0, 1, 2};
  }
  dump.dim = static_cast<int>(dump.axes.size());
}

void load_scalar(const ParticleTable& table, const Dump& dump, const std::vector<std::size_t>& rows,
                 Quantity quantity, std::vector<double>& values, std::vector<double>& errors) {
  values.assign(dump.position.size(), NAN);
  errors.assign(dump.position.size(), 0);
  const std::optional<Field<double>>& column = table.values.of(quantity);
  if (!column) return;
  const Precision precision(of_fluid(table, dump, quantity, 1));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    values[i] = (*column)[rows[i]];
    if (std::isfinite(values[i])) errors[i] = precision.rounding(values[i]);
  }
}

struct RelativeColumn {
  std::vector<double> values;
  std::optional<double> median{};
  double rounding = 0;
  bool varies = false;
};

/// A column of masses or lengths is passed over unless the fluid's are all positive.
RelativeColumn relative_column(const ParticleTable& table, const Dump& dump,
                               const std::vector<std::size_t>& rows, Quantity quantity) {
  RelativeColumn result{std::vector<double>(dump.position.size(), 1)};
  const std::optional<Field<double>>& column = table.values.of(quantity);
  const auto is_usable = [&](std::size_t row) {
    return (*column)[row] > 0 && std::isfinite((*column)[row]);
  };
  if (!column || !std::all_of(dump.row.begin(), dump.row.end(), is_usable)) return result;
  const VectorField<double> fluid = of_fluid(table, dump, quantity, 1);
  std::vector<double> sorted(fluid.x.begin(), fluid.x.end());
  const auto middle = sorted.begin() + static_cast<std::ptrdiff_t>(sorted.size() / 2);
  std::nth_element(sorted.begin(), middle, sorted.end());
  result.median = *middle;
  result.rounding = Precision(fluid).rounding(*middle) / *middle;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (is_usable(rows[i])) result.values[i] = (*column)[rows[i]] / *middle;
    result.varies = result.varies || result.values[i] != 1;
  }
  return result;
}

void load_masses_and_lengths(Dump& dump, const ParticleTable& table,
                             const std::vector<std::size_t>& rows) {
  // A term goes as h to a power of up to dim + 1, and its shape changes as fast again.
  constexpr double sensitivity_to_h = 8;
  RelativeColumn mass = relative_column(table, dump, rows, Quantity::mass);
  RelativeColumn h = relative_column(table, dump, rows, Quantity::h);
  dump.mass = std::move(mass.values);
  dump.median_mass = mass.median;
  dump.masses_vary = mass.varies;
  dump.mass_rounding = mass.rounding;
  dump.h = std::move(h.values);
  dump.median_h = h.median;
  dump.h_varies = h.varies;
  dump.largest_h = *std::max_element(dump.h.begin(), dump.h.end());
  dump.term_rounding =
      4 * ((mass.varies ? mass.rounding : 0) + (h.varies ? sensitivity_to_h * h.rounding : 0));
}

/// Map coordinates that no float could have held say nothing of rounding in the port's arithmetic.
void set_position_precision(Dump& dump, const VectorField<double>& fluid) {
  dump.position_precision = Precision(fluid);
  const Vec3d origin = local_origin(fluid);
  if (origin == Vec3d{}) return;
  double far = 0, near = 0, off_float = 0;
  for (std::size_t i = 0; i < fluid.size(); ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      const double x = fluid[i][axis];
      far = std::max(far, std::abs(x));
      near = std::max(near, std::abs(x - origin[axis]));
      if (far > std::numeric_limits<float>::max()) return;
      off_float = std::max(off_float, std::abs(x - static_cast<float>(x)));
    }
  }
  const Precision nearby = dump.position_precision.seen_from_nearby(far, near);
  if (off_float <= nearby.rounding(near) || far * 0x1p-24 < most_float_blur * near) return;
  dump.position_precision = nearby;
  dump.origin = projected(dump, origin);
}

/// Some codes write positions that were never wrapped, and the search looks only one period away.
void gather_into_one_period(Dump& dump, const Vec3d& length) {
  Period period;
  for (const int axis : dump.axes) {
    if (length[axis] == 0 || dump.high[axis] - dump.low[axis] < 1.25 * length[axis]) continue;
    period.length[axis] = length[axis];
    // At the end where numbers are coarsest, since tolerances follow their size.
    period.low[axis] =
        dump.high[axis] > -dump.low[axis] ? dump.high[axis] - length[axis] : dump.low[axis];
  }
  if (!period.any()) return;
  for (Vec3d& x : dump.position) x = period.wrapped(x);
  measure_extent(dump);
}

}  // namespace

Dump load_dump(const ParticleTable& table, const std::vector<bool>& is_wall,
               const VectorField<double>& other_walls, std::optional<int> dim,
               const Vec3d& period) {
  Dump dump;
  std::vector<std::size_t> rows(table.size());
  std::iota(rows.begin(), rows.end(), 0);
  const auto first_wall =
      std::stable_partition(rows.begin(), rows.end(), [&](std::size_t r) { return !is_wall[r]; });
  dump.row.assign(rows.begin(), first_wall);
  dump.fluid_count = dump.row.size();
  if (dump.fluid_count == 0) throw DataError(table.source + ": it has no fluid particle");

  const VectorField<double> position = table.position();
  const VectorField<double> velocity = table.vectors(Quantity::vx);
  choose_axes(dump, table, position, dim);
  set_position_precision(dump, of_fluid(table, dump, Quantity::x, 3));
  dump.velocity_precision = Precision(of_fluid(table, dump, Quantity::vx, 3));
  for (const std::size_t row : rows) {
    dump.position.push_back(projected(dump, position[row]));
    dump.velocity.push_back(projected(dump, velocity[row]));
  }
  for (std::size_t b = 0; b < other_walls.size(); ++b) {
    dump.position.push_back(projected(dump, other_walls[b]));
    dump.velocity.emplace_back();
  }
  load_scalar(table, dump, rows, Quantity::density, dump.density, dump.density_error);
  load_scalar(table, dump, rows, Quantity::pressure, dump.pressure, dump.pressure_error);
  load_masses_and_lengths(dump, table, rows);
  measure_extent(dump);
  gather_into_one_period(dump, period);
  return dump;
}

Observed observe(const ParticleTable& table, const Dump& dump, Quantity first, int components,
                 bool assume_float) {
  const VectorField<double> values = of_fluid(table, dump, first, components);
  Observed observed{std::vector<Vec3d>(values.size()), Precision(values)};
  for (std::size_t i = 0; i < values.size(); ++i) {
    observed.values[i] = components == 3 ? projected(dump, values[i]) : values[i];
  }
  const bool has_float_density =
      table.has(Quantity::density) &&
      Precision(of_fluid(table, dump, Quantity::density, 1)).may_be_float();
  if (assume_float || has_float_density || dump.position_precision.may_be_float() ||
      observed.precision.may_be_float()) {
    observed.rounding = 0x1p-24;
  }
  return observed;
}

void measure_extent(Dump& dump) {
  dump.low = dump.high = dump.position[0];
  Vec3d mean_velocity;
  for (std::size_t i = 0; i < dump.fluid_count; ++i) {
    mean_velocity += dump.velocity[i] / static_cast<double>(dump.fluid_count);
    for (const int axis : dump.axes) {
      dump.low[axis] = std::min(dump.low[axis], dump.position[i][axis]);
      dump.high[axis] = std::max(dump.high[axis], dump.position[i][axis]);
    }
  }
  std::vector<double> speeds;
  speeds.reserve(dump.velocity.size());
  for (const Vec3d& v : dump.velocity) speeds.push_back(length(v - mean_velocity));
  dump.top_speed = *std::max_element(speeds.begin(), speeds.end());
  speeds.resize(dump.fluid_count);
  dump.typical_speed = percentile(std::move(speeds), 0.75);
}

std::vector<Index> spread_over(std::size_t count, std::size_t most) {
  // A stride near the golden section that shares no factor with the count visits each number once.
  auto stride = static_cast<std::size_t>(0.6180339887498949 * static_cast<double>(count)) + 1;
  while (count > 0 && std::gcd(stride, count) != 1) ++stride;
  std::vector<Index> picks(std::min(count, most));
  for (std::size_t k = 0; k < picks.size(); ++k) picks[k] = static_cast<Index>(k * stride % count);
  return picks;
}

}  // namespace sphbench
