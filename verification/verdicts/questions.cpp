#include "verification/verdicts/questions.hpp"

#include <cmath>

#include "verification/inference/moves.hpp"
#include "verification/verdicts/slopes.hpp"

namespace sphbench {
namespace {

Formula as_claimed(DumpField field, const Evidence& evidence, const Claims& claims,
                   bool walls_are_rows) {
  const Dump& dump = evidence.dump();
  Formula f{field};
  f.radial = Radial(f.uses_slope() ? Radial::Kind::slope : Radial::Kind::value,
                    claims.kernel.value_or(KernelKind::cubic), dump.dim);
  f.support = claims.support ? claims.support->value : NAN;
  f.scale = claims.mass ? claims.mass->value : NAN;
  f.cutoff = claims.cutoff.value_or(1);
  f.lag = claims.lag;
  f.period = claims.period.value_or(Vec3d{});
  f.pairing = dump.h_varies ? Pairing::own : Pairing::uniform;
  if (!dump.has_walls()) return f;
  const bool knows_weight = claims.mass && claims.rest_density;
  f.walls.mass = claims.wall_mass.value_or(walls_are_rows || !knows_weight ? WallMass::fluid
                                                                           : WallMass::weighted);
  if (f.walls.mass == WallMass::weighted) {
    f.walls.weight = knows_weight ? claims.rest_density->value / claims.mass->value
                                  : std::pow(evidence.neighbours().spacing(), -dump.dim);
  }
  f.walls.pressure = claims.wall_pressure.value_or(WallPressureForm::mirrored);
  return f;
}

/// The expected formula if its support is known, or else those that a column of h suggests.
void add_starts(Question& question, const Dump& dump) {
  Formula start = question.expected;
  if (std::isnan(start.scale)) start.scale = 1;
  if (std::isfinite(start.support)) return question.starts.push_back(start);
  if (!dump.median_h) return;
  for (const KernelKind kernel : single_kernels()) {
    start.radial = Radial(start.radial.kind(), kernel, dump.dim);
    for (const double lengths : {support_in_smoothing_lengths(kernel), 1.0}) {
      start.support = lengths * *dump.median_h;
      // A column named h may be a height.
      if (start.support < length(dump.high - dump.low)) question.starts.push_back(start);
    }
  }
}

}  // namespace

Question density_question(const Evidence& evidence, const Claims& claims, bool walls_are_rows) {
  Question question{as_claimed(DumpField::density, evidence, claims, walls_are_rows)};
  if (claims.density_form == PortDensity::shepard || claims.density_form == PortDensity::number) {
    question.expected.density_form = *claims.density_form;
  }
  add_starts(question, evidence.dump());
  return question;
}

Question force_question(const Evidence& evidence, const Claims& claims,
                        const std::optional<KnownDensity>& density, bool walls_are_rows) {
  const Dump& dump = evidence.dump();
  Question question{as_claimed(DumpField::pressure_acceleration, evidence, claims, walls_are_rows)};
  Formula& f = question.expected;
  if (claims.gradient_kernel)
    f.radial = Radial(Radial::Kind::slope, *claims.gradient_kernel, dump.dim);
  f.force_form = claims.force_form.value_or(ForceForm::symmetric);
  f.per = claims.force_per;
  f.offset = claims.gravity;
  std::optional<Formula> as_density;
  if (density) {
    const Formula& d = density->formula;
    if (std::isnan(f.support)) f.support = d.support;
    if (std::isnan(f.scale) && density->mass) f.scale = density->mass->value;
    if (!claims.kernel && !claims.gradient_kernel) f.radial = slope_for(d.radial, dump.dim);
    if (!claims.cutoff && d.radial.is(KernelKind::gaussian)) f.cutoff = d.cutoff;
    f.period = claims.period.value_or(d.period);
    f.pairing = d.pairing;
    f.walls = {d.walls.mass, d.walls.weight, d.radial, f.walls.pressure};
    as_density = f;
    as_density->radial = slope_for(d.radial, dump.dim);
    as_density->support = d.support;
    as_density->cutoff = d.cutoff;
    as_density->scale = d.scale;
    as_density->lag = d.lag;
    as_density->period = d.period;
  }
  if (f.per == ForcePer::particle) f.scale *= f.scale;
  if (f.force_form == ForceForm::rest_density) {
    f.scale /= claims.rest_density ? std::pow(claims.rest_density->value, 2) : NAN;
  }
  add_starts(question, dump);
  if (as_density) question.starts.push_back(*as_density);
  // A recovered kernel's derivative is too inexact to fit; its slope is recovered afresh.
  for (Formula& start : question.starts) {
    if (!start.radial.is_named())
      start.radial = Radial(Radial::Kind::slope, KernelKind::cubic, dump.dim);
  }
  return question;
}

std::vector<Formula> count_starts(const Claims& claims, const std::optional<KnownDensity>& density,
                                  std::optional<double> dt) {
  Formula stated{DumpField::neighbours};
  stated.support = claims.support ? claims.support->value : NAN;
  stated.lag = claims.lag;
  stated.period = claims.period.value_or(density ? density->formula.period : Vec3d{});
  std::vector<Formula> starts;
  if (claims.support || !density) starts.push_back(stated);
  if (density) {
    const Formula& d = density->formula;
    starts.push_back(stated);
    starts.back().support = d.support * std::min(d.cutoff, 1.0);
    starts.back().lag = d.lag;
    starts.back().pairing = d.pairing;
  } else if (dt && claims.lag == 0) {
    starts.push_back(stated);
    starts.back().lag = *dt;
  }
  return starts;
}

void keep_to_single_slips(Question& question, const Dump& dump) {
  question.keeps_to_starts = true;
  if (question.starts.empty()) return;
  const Formula start = question.starts[0];
  question.starts = {start};
  if (start.is_force()) {
    for (Formula other : other_force_forms(dump, start)) {
      other.scale = start.scale;
      other.offset = start.offset;
      question.starts.push_back(other);
    }
  }
  for (const KernelKind kernel : single_kernels()) {
    question.starts.push_back(start);
    question.starts.back().radial = Radial(start.radial.kind(), kernel, dump.dim);
  }
  for (const double factor : {2.0, 0.5}) {
    question.starts.push_back(start);
    question.starts.back().support *= factor;
  }
}

}  // namespace sphbench
