#pragma once

#include <type_traits>

#include "kernels/passes/all.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

/// Shows the tracer a Real* or Vectors<Real> in cell order, and stores what it leaves.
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

/// Shows the tracer what a pass has just written. Golden cases are recorded this way, so they hold
/// what the solvers really do.
template <template <class> class Pass, class Real>
void trace(const Pass<Real>& pass, const Field<Index>& id, const Tracer& tracer) {
  const auto report = [&](const char* name, auto values) {
    trace_values(name, values, id, tracer);
  };
  if constexpr (requires {
                  pass.pressure;
                  pass.acceleration;
                }) {
    report("pressure-acceleration", pass.acceleration);
  } else if constexpr (requires { pass.acceleration; }) {
    report("non-pressure-acceleration", pass.acceleration);
  } else if constexpr (requires { pass.colour_gradient; }) {
    report("colour-gradient", pass.colour_gradient);
  } else if constexpr (requires { pass.body_gradient; }) {
    report("body-gradient", pass.body_gradient);
  } else if constexpr (requires { pass.displacement; }) {
    report("displacement", pass.displacement);
  } else if constexpr (requires { pass.correction; }) {
    report("kernel-correction", pass.correction);
  } else if constexpr (requires { pass.smoothed_colour; }) {
    report("smoothed-colour", pass.smoothed_colour);
  } else if constexpr (requires { pass.warming; }) {
    report("warming", pass.warming);
  } else if constexpr (requires { pass.top_speed; }) {
    report("top-speed", pass.top_speed);
  } else if constexpr (requires { pass.relaxation; }) {
    report("pressure", pass.relaxation.next_pressure);
  } else if constexpr (requires { pass.diagonal; }) {
    report("a_ii", pass.diagonal);
  } else if constexpr (requires { pass.advected_density; }) {
    report("advected-density", pass.advected_density);
  } else if constexpr (requires { pass.predicted_density; }) {
    report("predicted-density", pass.predicted_density);
  } else if constexpr (requires { pass.pressure; }) {
    report("pressure", pass.pressure);
  } else {
    static_assert(!std::is_const_v<std::remove_pointer_t<decltype(pass.density)>>,
                  "this pass's output needs a stage name here");
    report("density", pass.density);
  }
}

}  // namespace sphbench
