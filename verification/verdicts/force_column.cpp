#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "verification/inference/other_pressure.hpp"
#include "verification/verdicts/frame_traits.hpp"
#include "verification/verdicts/questions.hpp"
#include "verification/verdicts/validator.hpp"

namespace sphbench {

bool Validator::compute_densities(const Evidence& evidence) {
  const std::optional<Formula> sum =
      stated_in(density_question(evidence, claims_, walls_are_rows()));
  if (!sum) return false;
  const Observed unstored{{}, {}, evidence.observed().rounding};
  const std::vector<Prediction> ours =
      Summation(dump_, neighbours_, *sum, &unstored).everywhere(team_);
  for (std::size_t i = 0; i < ours.size(); ++i) {
    dump_.density[i] = ours[i].value.x;
    dump_.density_error[i] = ours[i].tolerance;
  }
  return true;
}

void Validator::judge_force_column(Quantity column) {
  constexpr DumpField field = DumpField::pressure_acceleration;
  const Observed theirs = observed(field, column, 3);
  const Evidence evidence(dump_, neighbours_, theirs);
  if (!table_.has(Quantity::density) && !compute_densities(evidence)) {
    return record_.add_untested(
        field, "it depends on the densities. Write them, or state --kernel, --support and --mass");
  }
  const auto fluid_end = dump_.pressure.begin() + static_cast<std::ptrdiff_t>(dump_.fluid_count);
  const auto [least, most] = std::minmax_element(dump_.pressure.begin(), fluid_end);
  if (*most <= 0 && (*least == 0 || evidence.particles().size() == 1)) {
    return record_.add_untested(
        field,
        "no particle has a pressure that pushes. Write a frame in which the fluid is compressed");
  }
  Question question = force_question(evidence, claims_, density_, walls_are_rows());
  if (!adapt(question, evidence)) return record_.add_untested(field, advice_for_lattice);

  Reading reading = read_field(evidence, team_, question);
  if (is_untested(reading, question)) return;
  if (!reading.is_explained) return judge_unexplained_force(evidence, reading, question, column);
  const double rough_mass = rough_mass_.value_or(lattice_mass(evidence));
  const Judgement judgement = judge_favourably(evidence, question, reading, [&](Reading& some) {
    Judgement one = judge_force(some, dump_, claims_, density_, rough_mass, request_.dt);
    // Such a column does not say what it holds, so whatever it holds is no fault.
    std::erase_if(one.faults, [&](const Fault& fault) {
      return column == Quantity::ax &&
             (fault.code.starts_with("force-per") || fault.code == "includes-gravity");
    });
    return one;
  });
  recognised_.force = record(evidence, reading, judgement);
  const bool expects_slope = density_ || claims_.kernel || claims_.gradient_kernel;
  record_.comparison.charts.push_back(radial_chart(
      reading, dump_.dim, expects_slope ? std::optional(question.expected.radial) : std::nullopt));
}

void Validator::judge_unexplained_force(const Evidence& evidence, const Reading& reading,
                                        const Question& question, Quantity column) {
  if (column == Quantity::ax) {
    return record_.add_untested(
        DumpField::pressure_acceleration,
        "the file's acceleration or force seems to hold more than pressure and "
        "gravity. Write the pressure's part as pressure_ax, pressure_ay, pressure_az");
  }
  std::optional<Finding> finding;
  // If many particles fit, the written pressures are the ones that were used.
  if (!question.keeps_to_starts && 4 * reading.wrong.size() > 3 * reading.informative) {
    const Formula& sound = density_ ? question.starts.back() : reading.formula;
    if (const std::optional<double> distance = find_other_pressure(evidence, sound)) {
      finding = {
          "other-pressure",
          fmt::format("is a sound sum, but of another pressure than the one written, which "
                      "differs from it by {:.2g}%. Write the pressure that the force was computed "
                      "from, not the next iterate",
                      100 * *distance)};
    }
  }
  record_.add_unexplained(evidence, reading, claims_.support ? stated_in(question) : std::nullopt,
                          finding);
}

}  // namespace sphbench
