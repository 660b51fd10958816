#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "verification/verdicts/continuity.hpp"
#include "verification/verdicts/frame_traits.hpp"
#include "verification/verdicts/questions.hpp"
#include "verification/verdicts/validator.hpp"

namespace sphbench {
namespace {

/// An integrated density is the sum plus what the sum lacked at the start. That is nearly one
/// constant inside the fluid, so it may pass for a sum with walls, or with an odd self term.
bool seems_integrated(const Reading& reading, const Formula& expected,
                      const DensityProfile& profile) {
  const Formula& found = reading.formula;
  if (!profile.hardly_varies) return false;
  if (!reading.is_explained) {
    return profile.has_surface || 4 * reading.wrong.size() > reading.informative;
  }
  if (found.support == expected.support && found.scale == expected.scale && found.self == 1)
    return false;
  const bool takes_up_constant = found.radial.is_named()
                                     ? found.self != 1 && is_close(found.self, 1, 0.15)
                                     : found.lag != expected.lag;
  return takes_up_constant || reading.left_out + reading.outliers.at_walls > 0;
}

}  // namespace

void Validator::note_integrated_density(const char* how_known) {
  recognised_.density_is_integrated = true;
  if (request_.next_frame != nullptr) return;
  record_.add_untested(
      DumpField::density,
      fmt::format("{} integrated by the continuity equation, which one frame cannot "
                  "judge. Give the next step's frame too: validate FILE NEXT. If it is meant to be "
                  "a sum, give --density-form summed",
                  how_known));
}

void Validator::judge_density_column() {
  const Observed theirs = observed(DumpField::density, Quantity::density, 1);
  if (claims_.density_form == PortDensity::integrated) return note_integrated_density("it is");
  const Evidence evidence(dump_, neighbours_, theirs);
  Question question = density_question(evidence, claims_, walls_are_rows());
  const bool can_be_asked = adapt(question, evidence);
  if (evidence.particles().size() == 1) return judge_uniform_density(evidence, question);
  if (!can_be_asked) return record_.add_untested(DumpField::density, advice_for_lattice);

  Reading reading = read_field(evidence, team_, question);
  if (!claims_.density_form &&
      seems_integrated(reading, question.expected, density_profile(evidence))) {
    return note_integrated_density("it is no plain sum and hardly varies, so it seems to be");
  }
  // Near a lattice, a self term just off 1 is how a kernel makes up for being another.
  if (!reading.has_all_distances && !claims_.kernel && reading.formula.self != 1 &&
      is_close(reading.formula.self, 1, 0.05)) {
    reading.is_explained = false;
  }
  if (is_untested(reading, question)) return;
  if (!reading.is_explained) {
    if (reading.median_error < 0.05) rough_mass_ = reading.formula.scale;
    return record_.add_unexplained(evidence, reading, stated_in(question));
  }
  const Judgement judgement = judge_favourably(evidence, question, reading, [&](Reading& some) {
    return judge_density(some, dump_, claims_, request_.dt);
  });
  recognised_.density = record(evidence, reading, judgement);
  record_.comparison.charts.push_back(radial_chart(
      reading, dump_.dim, claims_.kernel ? std::optional(question.expected.radial) : std::nullopt));
  // What is no kernel is no measure for the force.
  if (!reading.formula.radial.is_named() && !judgement.mass) return;
  const auto is_doubling = [](const Fault& fault) { return fault.code == "doubled-pairs"; };
  density_ = {reading.formula, reading.resolution(), judgement.mass,
              std::any_of(judgement.faults.begin(), judgement.faults.end(), is_doubling)};
  if (reading.outliers.at_walls == 0) return;
  at_unseen_walls_.resize(dump_.fluid_count);
  for (const Index i : reading.wrong) at_unseen_walls_[i] = true;
}

void Validator::judge_uniform_density(const Evidence& evidence, const Question& question) {
  if (const std::optional<Formula> stated = stated_in(question)) {
    Reading reading = apply_everywhere(evidence, *stated, team_);
    if (reading.informative == 0) {
      return record_.add_untested(DumpField::density,
                                  "no particle has a neighbour within the support");
    }
    if (reading.wrong.empty()) return record_.add_explained(evidence, reading, {});
    if (dump_.fluid_count < fewest_values || claims_.density_form) {
      return record_.add_unexplained(evidence, reading, std::nullopt);
    }
  }
  if (request_.next_frame != nullptr) return note_integrated_density("");
  record_.add_untested(DumpField::density,
                       fmt::format("every particle has {:.7g}, as when none has a neighbour or an "
                                   "integrated density starts. Write a later frame",
                                   dump_.density[0]));
}

void Validator::judge_next_frame() {
  if (!recognised_.density_is_integrated) {
    record_.warnings.push_back(request_.next_frame->source +
                               " is not used: only an integrated density needs a second frame");
    return;
  }
  const Observed densities = observe(table_, dump_, Quantity::density, 1, request_.assume_float);
  Claims claims = claims_;
  claims.force_form.reset();
  claims.force_per = ForcePer::mass;
  Formula like =
      force_question({dump_, neighbours_, densities}, claims, std::nullopt, walls_are_rows())
          .expected;
  std::optional<Approximate> mass = claims_.mass;
  if (const std::optional<Recognised>& force = recognised_.force;
      force && force->judgement.faults.empty()) {
    like = force->formula;
    if (!mass) mass = force->judgement.mass;
  } else if (!claims_.kernel) {
    like.support = NAN;
  }
  like.offset = {};
  like.scale = mass ? mass->value : NAN;
  recognised_.density_change = judge_continuity({table_, dump_, *request_.next_frame, request_.dt},
                                                like, mass ? mass->slack : 0, team_, record_);
}

}  // namespace sphbench
