#pragma once

// The content that the terminal, summary.md and report.html share.

#include <string>
#include <vector>

#include "io/results/results.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// Three digits, and a percent sign for a fraction.
std::string format_value(double value, const std::string& unit = "");
/// The same, and any other unit in words.
std::string with_unit(double value, const std::string& unit);

/// How a check stands to its known failure, with the cause.
std::string known_failure_remark(const Check& check);
/// What follows a check's limit in a sentence: that it is a guard, and how it stands to a known
/// failure. Mostly empty.
std::string remark_on(const Check& check);

/// "PASSED: all 12 checks", or how many failed.
std::string verdict_line(const Results& results);
std::string machine_line(const Results& results);

/// In the order of their first runs.
std::vector<std::string> scene_names(const Results& results);
std::vector<const RunRecord*> runs_of(const Results& results, const std::string& scene);

/// A row for each run.
Table runs_table(const Results& results);
/// A row for each check, and a column for each solver.
Table scene_table(const Results& results, const std::string& scene);
Table measurements_table(const std::vector<const RunRecord*>& runs);
Table equivalence_table(const Results& results);
Table comparison_table(const Comparison& comparison);
/// Each field's error, and each field's worst particles.
std::vector<Table> error_tables(const Comparison& comparison);
/// What `validate` recognised, and the command that holds the port to it.
Table inferred_table(const Results& results);
/// Of the timings of the kind, size and thread count of `like`.
Table timing_table(const Results& results, const Timing& like);
/// One for each kind and size, and one for the machine's limits.
std::vector<Table> timing_tables(const Results& results);

/// Every table that has rows, with the runs, or a sweep's rankings, last.
std::vector<Table> all_tables(const Results& results);

}  // namespace sphbench
