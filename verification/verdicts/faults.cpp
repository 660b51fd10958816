#include "verification/verdicts/faults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "verification/inference/fit.hpp"
#include "verification/verdicts/description.hpp"

namespace sphbench {

bool meets(double found, const Approximate& claim, const Reading& reading) {
  // An exact claim was put into the formula if the data allowed it, so it needs no more room.
  return is_close(found, claim.value, claim.slack > 0 ? claim.slack + reading.resolution() : 0);
}

void judge_support(Judgement& judgement, const Reading& reading, const Approximate& support,
                   const char* whose) {
  // A kernel that ends flat does not show just where.
  constexpr double slack_of_recovered = 0.05;
  const Formula& found = reading.formula;
  const Approximate loosely{support.value, std::max(support.slack, 1e-9)};
  if (meets(found.support, support, reading) ||
      (!found.radial.is_named() && is_close(found.support, support.value, slack_of_recovered)) ||
      (found.radial.is(KernelKind::gaussian) && found.cutoff != 1 &&
       meets(found.support * found.cutoff, loosely, reading))) {
    return;
  }
  const double ratio = found.support / support.value;
  const double lengths = support_in_smoothing_lengths(found.radial.kernel());
  const bool mixes_up_h = is_close(ratio, 2, 1e-3) || is_close(ratio, 0.5, 1e-3) ||
                          (lengths > 1 && is_close(std::max(ratio, 1 / ratio), lengths, 1e-3));
  judgement.faults.push_back(
      {"support-radius",
       fmt::format(
           "has a support of {:.6g}, {:.5g} times {}{}", found.support, ratio, whose,
           mixes_up_h ? "; the support is where the kernel ends, which is not always h" : ""),
       [support](Formula& f) { f.support = support.value; }});
}

void judge_pairs(Judgement& judgement, const Reading& reading, const Claims& claims,
                 std::optional<double> dt) {
  // Looser than the nine digits that advice prints, and than a float's time step.
  constexpr double typed_slack = 1e-5;
  const Formula& found = reading.formula;
  const double cutoff =
      claims.cutoff.value_or(found.radial.is(KernelKind::gaussian) ? found.cutoff : 1);
  if (found.field != DumpField::neighbours && !is_close(found.cutoff, cutoff, 1e-2)) {
    judgement.faults.push_back(
        {"support-radius",
         fmt::format(
             "takes pairs out to {:.3g} of its kernel's support of {:.6g}, not {:.3g}; check "
             "the search radius. If that is meant, give --cutoff {:.3g}",
             found.cutoff, found.support, cutoff, found.cutoff),
         [cutoff](Formula& f) { f.cutoff = cutoff; }});
  }
  if (!is_close(found.lag, claims.lag, typed_slack + reading.resolution())) {
    const std::size_t bounced = reading.outliers.near_bounces;
    judgement.faults.push_back(
        {"stale-by-one-step",
         fmt::format("belongs to the positions of {:.5g} s earlier{}{}; write the frame before "
                     "the particles move, or give --lag {:.9g}",
                     found.lag, dt ? fmt::format(", {:.2f} steps", found.lag / *dt) : "",
                     bounced > 0
                         ? fmt::format(", but for {} particles near some that were then put "
                                       "back inside the box",
                                       reading.wrong.size())
                         : "",
                     found.lag),
         [lag = claims.lag](Formula& f) { f.lag = lag; }});
  }
  if (!claims.period) return;
  const Vec3d period = *claims.period;
  if (length(found.period - period) > (typed_slack + reading.resolution()) * length(period)) {
    judgement.faults.push_back(
        {"period", fmt::format("has the period {}, not {}", as_list(found.period), as_list(period)),
         [period](Formula& f) { f.period = period; }});
  }
}

void judge_walls(Judgement& judgement, const Reading& reading, const Claims& claims) {
  const Formula& found = reading.formula;
  WallTerms stated = found.walls;
  stated.mass = claims.wall_mass.value_or(stated.mass);
  if (claims.wall_mass == WallMass::weighted && claims.mass && claims.rest_density) {
    stated.weight = claims.rest_density->value / claims.mass->value;
  } else if (stated.mass != found.walls.mass) {
    stated.weight = 1;
  }
  if (found.is_force()) {
    stated.pressure = claims.wall_pressure.value_or(stated.pressure);
    stated.mirrored_share = claims.mirrored_share.value_or(stated.mirrored_share);
  }
  const bool is_claimed = claims.wall_mass || (found.is_force() && claims.wall_pressure);
  const bool fits_none = reading.left_out > 0;
  const bool differs = stated.mass != found.walls.mass || stated.pressure != found.walls.pressure ||
                       !is_close(found.walls.weight, stated.weight, 1e-4 + reading.resolution()) ||
                       stated.mirrored_share != found.walls.mirrored_share;
  if (!is_claimed || !judgement.faults.empty() || !(fits_none || differs)) return;
  judgement.faults.push_back(
      {"wall-model",
       fmt::format(
           "is right away from the walls, which {}, not {}; --skip-near-walls judges the "
           "interior alone",
           fits_none ? "fit no model" : "are " + describe_walls(found.walls, found.is_force()),
           describe_walls(stated, found.is_force())),
       [stated](Formula& f) { f.walls = stated; }});
}

bool excuse_rounded_constant(Judgement& judgement, const Reading& reading, int dim, double ratio) {
  const Formula& f = reading.formula;
  if (!f.radial.is_named() || !is_close(ratio, 1, 3e-3)) return false;
  // A Gaussian may be rescaled for the tail that is cut off, and first shifted to end at zero.
  const Radial gaussian(Radial::Kind::value, KernelKind::gaussian, dim);
  for (const double shift : {0.0, gaussian(1)}) {
    if (!f.radial.is(KernelKind::gaussian) || f.cutoff != 1) break;
    const double integral = integral_of([&](double u) { return gaussian(u) - shift; }, dim);
    if (is_close(ratio * integral, 1, reading.resolution())) return true;
  }
  const double norm = norm_of(f.radial.kernel(), dim);
  const double in_h = norm / std::pow(support_in_smoothing_lengths(f.radial.kernel()), dim);
  for (const double constant : {std::numbers::pi, in_h, norm}) {
    for (int digits = 3; digits <= 6; ++digits) {
      const double typed = rounded_to_digits(constant, digits);
      const double effect = constant == std::numbers::pi ? constant / typed : typed / constant;
      if (!is_close(effect, 1, 1e-3)) continue;
      if (!is_close(ratio - 1, effect - 1, 0.02) && !is_close(ratio, effect, 3e-7)) continue;
      judgement.warnings.push_back(fmt::format("{} is {:.1e} off, as from typing {} for {:.8g}",
                                               name_of(f.field), std::abs(ratio - 1), typed,
                                               constant));
      return true;
    }
  }
  return false;
}

double constant_of_3d_in_2d(const Formula& formula) {
  const KernelKind kernel = formula.radial.kernel();
  return norm_of(kernel, 3) / norm_of(kernel, 2) / formula.support;
}

std::string scale_hint(double ratio, const Formula& formula, const Dump& dump) {
  const double h = formula.support / support_in_smoothing_lengths(formula.radial.kernel());
  const double in_2d = constant_of_3d_in_2d(formula);
  const bool is_flat =
      dump.low.x == dump.high.x || dump.low.y == dump.high.y || dump.low.z == dump.high.z;
  if (dump.dim == 3 && is_flat) return "; the particles lie in a plane, so give --dim 2";
  std::vector<std::pair<double, const char*>> known{
      {0.8, "; SPlisHSPlasH gives a particle 0.8 of a lattice cell"},
      {std::numbers::pi / 6,
       "; that is the volume of a sphere of this radius, not of a lattice cell"},
      {std::pow(2, dump.dim), "; that is a normalisation by half the support"}};
  if (dump.dim == 2) known.emplace_back(in_2d, "; that is the kernel's 3D constant in 2D");
  if (dump.dim == 3) known.emplace_back(1 / in_2d, "; that is the kernel's 2D constant in 3D");
  if (formula.uses_slope()) {
    known.emplace_back(h, "; that is h, so the gradient lacks its factor 1 / h");
    known.emplace_back(formula.support, "; that is H, so the gradient lacks its factor 1 / H");
    known.emplace_back(2, "; each pair may be visited twice");
  }
  for (const auto& [factor, hint] : known) {
    if (is_close(ratio, factor, 1e-3)) return hint;
  }
  return "; check the mass and the kernel's normalisation";
}

Judgement judge_counts(const Reading& reading, const Claims& claims,
                       const std::optional<KnownDensity>& density, std::optional<double> dt) {
  Judgement judgement;
  const Formula& found = reading.formula;
  const double summed = density ? density->formula.support * density->formula.cutoff : NAN;
  // An endless Gaussian has no radius to count within.
  const bool follows_gaussian = density && density->formula.radial.is(KernelKind::gaussian) &&
                                found.support >= std::min(summed, density->formula.support);
  if (claims.support && !follows_gaussian) {
    judge_support(judgement, reading, *claims.support, "the stated one");
  } else if (found.support < summed && !follows_gaussian) {
    // A wider radius is a list with a skin, which is no fault.
    judge_support(judgement, reading, {summed, density->resolution}, "the density's");
  }
  if (found.scale != 1) {
    judgement.faults.push_back({"doubled-pairs", "counts each pair twice", [](Formula& f) {
                                  f.self *= f.scale;
                                  f.scale = 1;
                                }});
  }
  judge_pairs(judgement, reading, claims, dt);
  return judgement;
}

}  // namespace sphbench
