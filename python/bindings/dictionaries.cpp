#include "python/bindings/dictionaries.hpp"

namespace sphbench::python {

using namespace py::literals;

py::dict dict_of(const api::Array& array) {
  return py::dict("data"_a = bytes_of(array.values), "components"_a = array.components);
}

py::dict dict_of(const api::Check& check) {
  return py::dict("name"_a = check.name, "value"_a = check.value, "limit"_a = check.limit,
                  "unit"_a = check.unit, "passed"_a = check.passed);
}

py::dict dict_of(const api::FieldError& error) {
  return py::dict("name"_a = error.name, "particles"_a = error.particles,
                  "beyond_tolerance"_a = error.beyond_tolerance, "max"_a = error.max,
                  "rms"_a = error.rms, "median"_a = error.median, "worst"_a = error.worst,
                  "worst_value"_a = error.worst_value, "worst_expected"_a = error.worst_expected);
}

py::dict dict_of(const api::Finding& finding) {
  return py::dict("code"_a = finding.code, "message"_a = finding.message);
}

py::dict dict_of(const api::GoldenCase::Stage& stage) {
  return py::dict("name"_a = stage.name, "result"_a = dict_of(stage.result),
                  "tolerance"_a = stage.tolerance, "at_walls"_a = stage.at_walls);
}

py::dict dict_of(const api::Inferred& inferred) {
  return py::dict("dim"_a = inferred.dim, "kernel"_a = inferred.kernel,
                  "density_form"_a = inferred.density_form, "force_form"_a = inferred.force_form,
                  "support"_a = inferred.support, "mass"_a = inferred.mass,
                  "period"_a = inferred.period, "formulas"_a = inferred.formulas,
                  "claims"_a = inferred.claims);
}

py::dict dict_of(const api::OptionInfo& option) {
  return py::dict("name"_a = option.name, "help"_a = option.help, "choices"_a = option.choices,
                  "solvers"_a = option.solvers);
}

py::dict dict_of(const api::Report& report) {
  py::dict dict("name"_a = report.name, "passed"_a = report.passed, "decided"_a = report.decided,
                "checks"_a = list_of(report.checks), "findings"_a = list_of(report.findings),
                "errors"_a = list_of(report.errors), "note"_a = report.note,
                "untested"_a = report.untested, "warnings"_a = report.warnings,
                "inferred"_a = py::none(), "text"_a = api::describe(report));
  if (report.inferred) dict["inferred"] = dict_of(*report.inferred);
  return dict;
}

py::dict dict_of(const api::RunResult& run) {
  py::dict series;
  for (const auto& [name, values] : run.series) series[py::str(name)] = bytes_of(values);
  return py::dict(
      "scene"_a = run.scene, "variant"_a = run.variant, "solver"_a = run.solver,
      "backend"_a = run.backend, "preset"_a = run.preset, "threads"_a = run.threads,
      "dim"_a = run.dim, "particles"_a = run.particles,
      "boundary_particles"_a = run.boundary_particles, "steps"_a = run.steps,
      "capped_steps"_a = run.capped_steps, "escaped"_a = run.escaped, "spacing"_a = run.spacing,
      "eta"_a = run.eta, "simulated_time"_a = run.simulated_time,
      "iterations_mean"_a = run.iterations_mean, "state_hash"_a = run.state_hash,
      "failure"_a = run.failure, "seconds"_a = run.seconds, "density_error"_a = run.density_error,
      "measurements"_a = run.measurements, "series"_a = series, "checks"_a = list_of(run.checks),
      "known_failures"_a = run.known_failures, "passed"_a = run.passed,
      "warnings"_a = run.warnings);
}

py::dict dict_of(const sphbench_input& in) {
  const auto array = [](const double* values, std::size_t count, std::size_t components) {
    return dict_of(api::Array{components, {values, values + count * components}});
  };
  const auto scalars = [&](const double* values) { return array(values, in.count, 1); };
  const auto vectors = [&](const double* values) { return array(values, in.count, 3); };
  return py::dict(
      "dim"_a = in.dim, "kernel"_a = in.kernel, "support"_a = in.support, "mass"_a = in.mass,
      "rest_density"_a = in.rest_density, "dt"_a = in.dt, "position"_a = vectors(in.position),
      "velocity"_a = vectors(in.velocity), "predicted_position"_a = vectors(in.predicted_position),
      "pressure_acceleration"_a = vectors(in.pressure_acceleration),
      "density"_a = scalars(in.density), "pressure"_a = scalars(in.pressure),
      "advected_density"_a = scalars(in.advected_density), "diagonal"_a = scalars(in.diagonal),
      "boundary_position"_a = array(in.boundary_position, in.boundary_count, 3),
      "boundary_mass"_a = array(in.boundary_mass, in.boundary_count, 1),
      "stiffness"_a = in.stiffness, "exponent"_a = in.exponent, "alpha_c"_a = in.alpha_c,
      "nu"_a = in.nu, "mu"_a = in.mu, "kappa"_a = in.kappa, "core"_a = in.core,
      "omega"_a = in.omega);
}

}  // namespace sphbench::python
