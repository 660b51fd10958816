#include "verification/ports/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/neighbourhood.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/probes/plane.hpp"

namespace sphbench {
namespace {

/// Where the box starts makes no difference, so it starts at the lowest particle.
Period period_around(const VectorField<double>& position, const Vec3d& length, double support) {
  Period period{{}, length};
  for (int axis = 0; axis < 3; ++axis) {
    if (!period.wraps(axis)) continue;
    if (length[axis] < Period::least_supports * support * (1 - 1e-9)) {
      throw InputError(fmt::format("the period of {:g} m is under {:g} support radii of {:g} m",
                                   length[axis], Period::least_supports, support));
    }
    const Field<double>& along = position.component(axis);
    period.low[axis] = *std::min_element(along.begin(), along.end());
  }
  return period;
}

template <class Real>
EvaluatedFields evaluate_as(const ParticleTable& table, const Conventions& conventions,
                            const Backend& backend, int threads, const Vec3d& lengths) {
  const std::size_t count = table.size();
  const bool has_pressure = table.has(Quantity::pressure);
  const VectorField<double> given = measured_from(local_origin(table.position()), table.position());
  const Plane plane(table, given, conventions.dim, conventions.spacing);
  Team team(threads);
  Neighbourhood<Real> neighbourhood(backend, conventions, {}, team);
  const VectorField<double> entered = plane.enter(given);
  const Period period = period_around(entered, plane.enter(lengths), conventions.support);
  PeriodicImages<Real> images({{}, period.length}, conventions.support);
  VectorField<Real> position(count);
  for (std::size_t i = 0; i < count; ++i)
    position.set(i, (period.wrapped(entered[i]) - period.low).as<Real>());
  const auto give_ghosts = [&](Field<Real>& field) {
    field.resize(position.size());
    images.copy(field.data(), team);
  };
  try {
    neighbourhood.sort(position);
    neighbourhood.reorder(position);
    if (period.any()) images.append_to(position, team);
    neighbourhood.find_neighbours(position, period.any() ? &images.cells() : nullptr);
  } catch (const ParticleError& error) {
    throw InputError(table.place(error.index()) + ": " + error.what());
  }
  Field<Real> density(count);
  neighbourhood.run(Density<Real>{density.data()});

  VectorField<Real> acceleration(has_pressure ? count : 0);
  if (has_pressure) {
    Field<Real> pressure = converted<Real>(*table.values.of(Quantity::pressure));
    neighbourhood.reorder(pressure);
    give_ghosts(pressure);
    give_ghosts(density);
    neighbourhood.run(
        PressureAcceleration<Real>{pressure.data(), density.data(), acceleration.write()});
  }

  EvaluatedFields fields{Field<double>(count), Field<double>(count),
                         VectorField<double>(acceleration.size())};
  for (Index i = 0; i < count; ++i) {
    const Index row = neighbourhood.order()[i];
    fields.neighbours[row] = static_cast<double>(neighbourhood.fluid_neighbours(i).size());
    fields.density[row] = density[i];
    if (!has_pressure) continue;
    const Vec3d a = acceleration[i].template as<double>();
    if (!std::isfinite(a.x + a.y + a.z)) {
      throw InputError(table.place(row) + ": the pressures here are too large to compute with");
    }
    fields.pressure_acceleration.set(row, plane.leave(a));
  }
  return fields;
}

}  // namespace

EvaluatedFields evaluate(const ParticleTable& table, const Conventions& conventions,
                         const Backend& backend, int threads, const Vec3d& period) {
  require_memory_for(static_cast<double>(table.size()));
  return with_precision(backend, [&]<class Real>(Real) {
    return evaluate_as<Real>(table, conventions, backend, threads, period);
  });
}

}  // namespace sphbench
