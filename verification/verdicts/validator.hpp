#pragma once

// Judges a frame's fields in turn. What each shows is expected of the next.

#include "verification/dumps/wall_rows.hpp"
#include "verification/ports/validate.hpp"
#include "verification/verdicts/record.hpp"

namespace sphbench {

/// The pressure's acceleration or, failing that, a column that may be it.
std::optional<Quantity> force_column(const ParticleTable& table);

class Validator {
 public:
  Validator(const ParticleTable& table, const ValidationRequest& request);
  Validation run();

 private:
  // A formula has up to a dozen free numbers, so fewer distinct values than this show none.
  static constexpr std::size_t fewest_values = 16;
  static constexpr const char* advice_for_lattice =
      "the frame is a lattice, or has too few distinct values to show a formula. Write one some "
      "steps into the run, or state --kernel, --support and --mass";

  bool walls_are_rows() const { return !wall_rows_.wall_types.empty(); }
  void refuse_vast_support() const;
  Observed observed(DumpField field, Quantity first, int components);
  /// Returns whether the question can be put to this frame at all.
  bool adapt(Question& question, const Evidence& evidence) const;
  static std::optional<Formula> stated_in(const Question& question);
  /// Records the field as untested if the reading rests on too little.
  bool is_untested(const Reading& reading, const Question& question);
  template <class Judge>
  Judgement judge_favourably(const Evidence& evidence, const Question& question, Reading& reading,
                             const Judge& judge) {
    reading = most_favourable(evidence, team_, question, std::move(reading),
                              [&](Reading& some) { return judge(some).faults.size(); });
    return judge(reading);
  }
  Recognised record(const Evidence& evidence, const Reading& reading, Judgement judgement);
  void note_integrated_density(const char* how_known);
  void judge_density_column();
  /// One value can be checked against claims, but shows no formula and no cause.
  void judge_uniform_density(const Evidence& evidence, const Question& question);
  void judge_count_column();
  /// Returns whether the claims suffice for that.
  bool compute_densities(const Evidence& evidence);
  void judge_force_column(Quantity column);
  void judge_unexplained_force(const Evidence& evidence, const Reading& reading,
                               const Question& question, Quantity column);
  void judge_next_frame();

  const ParticleTable& table_;
  const ValidationRequest& request_;
  Claims claims_;
  WallRows wall_rows_;
  Dump dump_;
  Neighbours neighbours_;
  Team team_;
  Record record_;
  std::string precision_;
  Recognitions recognised_;
  std::optional<KnownDensity> density_;
  /// From a density that is nearly a sum.
  std::optional<double> rough_mass_;
  std::vector<bool> at_unseen_walls_;
};

}  // namespace sphbench
