#include "verification/evaluate.hpp"

#include <cmath>

#include "kernels/neighbourhood.hpp"
#include "solvers/initial_state.hpp"

namespace sphbench {
namespace {

void require_dimension(const ParticleTable& table, int dim) {
  if (dim == 3 && !table.has_z) {
    throw InputError(table.source + ": there is no column z; for 2D particles give --dim 2");
  }
  for (std::size_t row = 0; dim == 2 && row < table.position.size(); ++row) {
    if (table.position.z[row] != table.position.z[0]) {
      throw InputError(table.place(row) + ": z changes, but 2D particles must lie in one xy plane");
    }
  }
}

template <class Real>
EvaluatedFields evaluate_as(const ParticleTable& table, const Conventions& conventions,
                            const Backend& backend, int threads) {
  const std::size_t count = table.position.size();
  Team team(threads);
  Neighbourhood<Real> neighbourhood(backend, conventions, {}, team);
  VectorField<Real> position = converted<Real>(table.position);
  try {
    neighbourhood.search(position);
  } catch (const ParticleError& error) {
    throw InputError(table.place(error.index()) + ": " + error.what());
  }
  Field<Real> density(count);
  neighbourhood.run(Density<Real>{density.data()});

  VectorField<Real> acceleration(table.pressure.size());
  if (!table.pressure.empty()) {
    Field<Real> pressure = converted<Real>(table.pressure);
    neighbourhood.reorder(pressure);
    neighbourhood.run(
        PressureAcceleration<Real>{pressure.data(), density.data(), acceleration.write()});
  }

  EvaluatedFields fields{Field<double>(count), Field<double>(count),
                         VectorField<double>(acceleration.size())};
  for (Index i = 0; i < count; ++i) {
    const Index row = neighbourhood.order()[i];
    fields.neighbours[row] = static_cast<double>(neighbourhood.fluid_neighbours(i).size());
    fields.density[row] = density[i];
    if (table.pressure.empty()) continue;
    const Vec3d a = acceleration[i].template as<double>();
    if (!std::isfinite(a.x + a.y + a.z)) {
      throw InputError(table.place(row) + ": the pressures here are too large to compute with");
    }
    fields.pressure_acceleration.set(row, a);
  }
  return fields;
}

}  // namespace

EvaluatedFields evaluate(const ParticleTable& table, const Conventions& conventions,
                         const Backend& backend, int threads) {
  require_dimension(table, conventions.dim);
  require_memory_for(static_cast<double>(table.position.size()));
  return with_precision(backend, [&]<class Real>(Real) {
    return evaluate_as<Real>(table, conventions, backend, threads);
  });
}

}  // namespace sphbench
