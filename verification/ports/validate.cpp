#include "verification/ports/validate.hpp"

#include "solvers/setup/initial_state.hpp"
#include "verification/verdicts/validator.hpp"

namespace sphbench {
namespace {

void require_something_to_judge(const ParticleTable& table, const ValidationRequest& request) {
  if (table.has_any(Quantity::pressure_ax) && !table.has(Quantity::pressure)) {
    throw InputError(table.source +
                     ": it has a pressure acceleration but no pressure to compute it from");
  }
  if (!force_column(table) && !table.has(Quantity::density) && !table.has(Quantity::neighbours)) {
    throw InputError(table.source +
                     ": there is nothing to validate; it needs a column density, neighbours " +
                     "or pressure_ax (--columns maps other names)");
  }
  if (request.lag != 0 && !table.has_any(Quantity::vx)) {
    throw InputError(table.source + ": --lag needs velocities");
  }
}

}  // namespace

std::vector<Quantity> validated_quantities() {
  return {Quantity::vx,          Quantity::vy,         Quantity::vz,          Quantity::density,
          Quantity::pressure,    Quantity::neighbours, Quantity::pressure_ax, Quantity::pressure_ay,
          Quantity::pressure_az, Quantity::mass,       Quantity::h,           Quantity::type,
          Quantity::ax,          Quantity::ay,         Quantity::az};
}

Validation validate(const ParticleTable& table, const ValidationRequest& request) {
  require_memory_for(static_cast<double>(table.size()));
  require_something_to_judge(table, request);
  return Validator(table, request).run();
}

}  // namespace sphbench
