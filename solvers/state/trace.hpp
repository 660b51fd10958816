#pragma once

#include <type_traits>

#include "solvers/state/particles.hpp"

namespace sphbench {

/// Shows the tracer a Real* or Vectors<Real> in cell order, and stores what it leaves. Golden cases
/// are recorded this way, so they hold what the solvers really do.
template <class Values>
void trace_values(const char* name, Values values, const Field<Index>& id, const Tracer& tracer) {
  constexpr bool is_scalar = std::is_pointer_v<Values>;
  VectorField<double> by_id(id.size());
  for (std::size_t i = 0; i < id.size(); ++i) {
    if constexpr (is_scalar) {
      by_id.x[id[i]] = values[i];
    } else {
      by_id.set(id[i], values[i].template as<double>());
    }
  }
  tracer(name, is_scalar ? 1 : 3, by_id);
  for (std::size_t i = 0; i < id.size(); ++i) {
    if constexpr (is_scalar) {
      values[i] = static_cast<std::remove_pointer_t<Values>>(by_id.x[id[i]]);
    } else {
      values.set(i, by_id[id[i]].template as<std::remove_pointer_t<decltype(values.x)>>());
    }
  }
}

}  // namespace sphbench
