#include <fmt/format.h>

#include <algorithm>

#include "verification/verdicts/faults.hpp"

namespace sphbench {
namespace {

// A recovered kernel is extended below the closest pair, which costs its W(0) and its integral
// this much.
constexpr double recovered_self_slack = 0.1, recovered_mass_slack = 0.02;

/// What keeps a recovered function from being a kernel, on the range that the frame shows.
std::optional<std::string> flaw_of_kernel(const Reading& reading) {
  constexpr int steps = 400;
  // Of the largest value. Ten times what a Gaussian has left where most codes cut it off.
  constexpr double negligible = 2e-3;
  const Radial& w = reading.formula.radial;
  const double from = reading.closest_pair;
  const double small = negligible * std::abs(w(from));
  for (const double at : w.polynomial().breaks) {
    if (at > from + 0.05 && std::abs(w(at - 1e-9) - w(at)) > small) {
      return fmt::format("jumps at {:.3g} of its support", at);
    }
  }
  double lowest = w(from);
  for (int k = 0; k <= steps; ++k) {
    const double u = from + (1 - from) * k / steps;
    if (w(u) < -small) return fmt::format("is negative at {:.2g} of its support", u);
    if (w(u) > lowest + small)
      return fmt::format("rises with distance at {:.2g} of its support", u);
    lowest = std::min(lowest, w(u));
  }
  if (w(1) > 10 * small) return "does not fall to zero at its support";
  return std::nullopt;
}

class DensityJudge {
 public:
  DensityJudge(Reading& reading, const Dump& dump, const Claims& claims)
      : reading_(reading), found_(reading.formula), dump_(dump), claims_(claims) {}

  Judgement judge(std::optional<double> dt) {
    if (is_unnormalised()) {
      found_.density_form = PortDensity::unnormalised;
    } else {
      judge_kernel();
      judge_self_and_scale();
    }
    judge_form();
    judge_floor();
    if (claims_.support) judge_support(result_, reading_, *claims_.support, "the stated one");
    judge_pairs(result_, reading_, claims_, dt);
    warn_of_rest_density();
    return result_;
  }

 private:
  bool is_about(double a, double b) const { return is_close(a, b, reading_.resolution()); }

  /// Clavet's sum of (1 - q)^2 or (1 - q)^3, in which the mass and the norm make exactly 1.
  bool is_unnormalised() const {
    return (found_.radial.is(KernelKind::quadratic) || found_.radial.is(KernelKind::spiky)) &&
           (found_.self == 0 || found_.self == 1) &&
           is_about(found_.scale * found_.radial(0), std::pow(found_.support, dump_.dim));
  }

  void judge_kernel() {
    const Formula published = reading_.nearest_published;
    if (const auto flaw = found_.radial.is_named() ? std::nullopt : flaw_of_kernel(reading_)) {
      is_unsound_ = true;
      result_.faults.push_back({"wrong-kernel", "uses a kernel that " + *flaw + "; see its plot",
                                [published](Formula& f) { f = published; }});
      return;
    }
    if (!claims_.kernel) return;
    const Radial stated(Radial::Kind::value, *claims_.kernel, dump_.dim);
    if (found_.radial.is(stated.kernel())) return;
    result_.faults.push_back(
        {"wrong-kernel",
         fmt::format(
             "uses {}, not {}",
             found_.radial.is_named()
                 ? fmt::format("the {} kernel", name_of(kernel_names, found_.radial.kernel()))
                 : "a sound kernel that we have no name for",
             name_of(kernel_names, *claims_.kernel)),
         [stated](Formula& f) { f.radial = stated; }});
  }

  void judge_self_and_scale() {
    if (is_unsound_) return;
    const bool is_named = found_.radial.is_named();
    const std::vector<double>& breaks = found_.radial.polynomial().breaks;
    const bool shows_self = breaks.empty() || reading_.closest_pair < breaks[0] / 2;
    const double self_slack = is_named ? 0 : recovered_self_slack;
    const double mass_slack = is_named ? 0 : recovered_mass_slack;
    double mass = found_.scale;
    if (std::abs(found_.self - 0.5) <= self_slack / 2 &&
        (!claims_.mass || is_close(mass, 2 * claims_.mass->value,
                                   claims_.mass->slack + mass_slack + reading_.resolution()))) {
      mass /= 2;
      result_.faults.push_back(
          {"doubled-pairs",
           "counts each pair twice and the particle itself once; a loop over all j that also adds "
           "to j does that",
           [](Formula& f) {
             f.scale /= 2;
             f.self = 1;
           }});
    } else if (shows_self && std::abs(found_.self - 1) > self_slack) {
      const auto undo = [](Formula& f) { f.self = 1; };
      result_.faults.push_back(
          std::abs(found_.self) <= self_slack
              ? Fault{"missing-self", "lacks the particle's own term, m W(0)", undo}
              : Fault{"self-term",
                      fmt::format("takes {:.4g} of W(0) for the particle's own term", found_.self),
                      undo});
    }
    result_.mass = Approximate{mass, std::max(reading_.resolution(), mass_slack)};
    if (!claims_.mass || mass != found_.scale) return;
    Approximate stated = *claims_.mass;
    // A support that was fitted moves the scale with it.
    stated.slack += mass_slack + (claims_.support ? claims_.support->slack : 0);
    if (meets(mass, stated, reading_)) return;
    const double ratio = mass / stated.value;
    if (excuse_rounded_constant(result_, reading_, dump_.dim, ratio)) return;
    result_.faults.push_back({"scale-factor",
                              fmt::format("is {:.6g} times ours, as from a mass of {:.6g}{}", ratio,
                                          mass, scale_hint(ratio, found_, dump_)),
                              [ratio](Formula& f) { f.scale /= ratio; }});
  }

  void judge_form() {
    const std::optional<PortDensity> stated = claims_.density_form;
    if (stated == PortDensity::number && found_.density_form == PortDensity::summed &&
        !dump_.masses_vary) {
      found_.density_form = PortDensity::number;
    }
    if (!stated || stated == found_.density_form) return;
    result_.faults.push_back({"density-form",
                              fmt::format("has the form {}, not the stated {}",
                                          name_of(port_density_names, found_.density_form),
                                          name_of(port_density_names, *stated)),
                              [stated](Formula& f) { f.density_form = *stated; }});
  }

  void judge_floor() {
    const double least = found_.least_density;
    if (least == 0 || !claims_.rest_density ||
        is_close(least, claims_.rest_density->value, 1e-5 + claims_.rest_density->slack)) {
      return;
    }
    result_.faults.push_back(
        {"unexplained",
         fmt::format("is never below {:.6g}, which is not the rest density. Above that it is a sum",
                     least),
         [](Formula& f) { f.least_density = 0; }});
  }

  void warn_of_rest_density() {
    // Codes use from one to four. Beyond twice that, the fluid collapses long before it gets there.
    constexpr double most_spacings_in_support = 8;
    const std::optional<PressureLaw> state = find_state_equation(dump_);
    if (!result_.mass || (!claims_.rest_density && !state)) return;
    const double rest = claims_.rest_density ? claims_.rest_density->value : state->rest_density;
    const double mass = result_.mass->value;
    const double spacings = found_.support / std::pow(mass / rest, 1.0 / dump_.dim);
    const double alone = mass * found_.radial(0) / std::pow(found_.support, dump_.dim);
    if (spacings <= most_spacings_in_support && alone <= rest) return;
    result_.warnings.push_back(fmt::format(
        "a mass of {:.6g} cannot reach the rest density {:.6g}: {}", mass, rest,
        alone > rest
            ? fmt::format("a particle alone has {:.4g}", alone)
            : fmt::format("particles would have to lie 1/{:.0f} of a support apart", spacings)));
  }

  Reading& reading_;
  Formula& found_;
  const Dump& dump_;
  const Claims& claims_;
  Judgement result_;
  bool is_unsound_ = false;
};

}  // namespace

Judgement judge_density(Reading& reading, const Dump& dump, const Claims& claims,
                        std::optional<double> dt) {
  return DensityJudge(reading, dump, claims).judge(dt);
}

}  // namespace sphbench
