#include "api/records.hpp"

#include "api/tables.hpp"

namespace sphbench::api {
namespace {

std::vector<Check> public_checks(const std::vector<sphbench::Check>& own) {
  std::vector<Check> checks;
  checks.reserve(own.size());
  for (const sphbench::Check& c : own)
    checks.push_back({c.name, c.value, c.limit, c.unit, c.passed()});
  return checks;
}

}  // namespace

RunResult result_of(const RunRecord& run) {
  const PhaseTimes& seconds = run.seconds;
  const DensityError& error = run.density_error;
  std::map<std::string, std::string> known_failures;
  for (const sphbench::Check& check : run.checks) {
    if (check.fails_as_known()) known_failures[check.name] = check.known_failure;
  }
  return {
      .scene = run.scene,
      .variant = run.variant,
      .solver = run.solver,
      .backend = run.backend,
      .preset = run.preset,
      .threads = run.threads,
      .dim = run.dim,
      .particles = run.particles,
      .boundary_particles = run.boundary_particles,
      .steps = run.steps,
      .capped_steps = run.capped_steps,
      .escaped = run.escaped,
      .spacing = run.spacing,
      .eta = run.eta,
      .simulated_time = run.simulated_time,
      .iterations_mean = run.iterations_mean,
      .state_hash = run.state_hash,
      .failure = run.failure,
      .seconds = {{"total", seconds.total},
                  {"neighbours", seconds.neighbours},
                  {"density", seconds.density},
                  {"forces", seconds.forces},
                  {"pressure", seconds.pressure}},
      .density_error = {{"mean", error.mean}, {"peak_mean", error.peak_mean}, {"max", error.max}},
      .measurements = run.measurements,
      .series = run.series,
      .checks = public_checks(run.checks),
      .known_failures = known_failures,
      .passed = count_failed(run.checks) == 0,
      .warnings = {}};
}

Report report_of(const Comparison& comparison, const std::vector<sphbench::Finding>& findings) {
  Results results;
  results.comparisons = {comparison};
  const Verdict verdict = verdict_of(results);
  Report report;
  report.name = comparison.name;
  report.passed = verdict.passed();
  report.decided = verdict.undecided == 0;
  report.checks = public_checks(comparison.checks);
  report.note = with_indices(comparison.note);
  report.untested = comparison.untested;
  for (const sphbench::Finding& finding : findings)
    report.findings.push_back({finding.code, finding.message});
  for (const FieldDifferences& field : comparison.fields) {
    const ParticleDifference worst = field.worst.empty() ? ParticleDifference{} : field.worst[0];
    report.errors.push_back({field.name, field.particles, field.beyond_tolerance, field.max,
                             field.rms, field.median, static_cast<std::size_t>(worst.id),
                             worst.theirs, worst.expected});
  }
  return report;
}

Inferred inferred_of(const sphbench::Inferred& inferred) {
  Options claims;
  std::string name;
  for (const std::string& word : inferred.flags) {
    const bool is_name = word.starts_with("--");
    if (is_name) name = word.substr(2);
    claims[name] = is_name ? "on" : word;
  }
  return {inferred.dim,        inferred.kernel,   inferred.density_form,
          inferred.force_form, inferred.support,  inferred.mass,
          inferred.period,     inferred.formulas, claims};
}

}  // namespace sphbench::api
