#pragma once

// Turns a field's reading and its faults into checks and findings.

#include "io/particles/particle_table.hpp"
#include "verification/verdicts/description.hpp"

namespace sphbench {

class Record {
 public:
  Record(const ParticleTable& table, const Dump& dump, Team& team, bool excuses_unseen_walls)
      : table_(table), dump_(dump), team_(team), excuses_unseen_walls_(excuses_unseen_walls) {
    comparison.name = table.source;
  }

  /// The field is judged against the reading's formula with the faults undone.
  void add_explained(const Evidence& evidence, const Reading& reading, const Judgement& judgement);
  /// The field is judged against `stated` or, without it, the nearest formula. `code` and `text`
  /// replace the usual finding.
  void add_unexplained(const Evidence& evidence, const Reading& reading,
                       const std::optional<Formula>& stated, std::optional<Finding> finding = {});
  /// For a field that can be judged only by the root mean square of its errors, as a share.
  void add_as_a_whole(DumpField field, const Judgement& judgement, double error, double limit);
  /// `why` follows "FIELD is not tested:".
  void add_untested(DumpField field, const std::string& why);

  /// Those that fail come first.
  std::vector<Finding> findings() const;

  Comparison comparison;
  std::vector<std::string> warnings;

 private:
  void add_differences(const Evidence& evidence, const Reading& reading, const Formula& right,
                       const std::vector<bool>& is_left_out, bool must_fail);
  void add_outliers(const Reading& reading, bool is_excused);

  const ParticleTable& table_;
  const Dump& dump_;
  Team& team_;
  bool excuses_unseen_walls_;
  std::vector<Finding> failures_, notes_;
};

}  // namespace sphbench
