#pragma once

// The content that the terminal, summary.md and report.html share.

#include <string>
#include <vector>

#include "io/results/results.hpp"
#include "reports/table.hpp"

namespace sphbench {

/// Three digits, and a percent sign for a fraction.
std::string format_value(double value, const std::string& unit = "");

/// "PASSED: all 12 checks", or how many failed.
/// What follows a check's limit in a sentence: that it is a guard, and how it stands to a known
/// failure. Mostly empty.
std::string remark_on(const Check& check);

std::string verdict_line(const Results& results);
/// Each failed check, each run's failure, each finding, and each run that hit its iteration cap.
std::vector<std::string> problem_lines(const Results& results);
std::string machine_line(const Results& results);

/// In the order of their first runs.
std::vector<std::string> scene_names(const Results& results);
std::vector<const RunRecord*> runs_of(const Results& results, const std::string& scene);

/// A row for each run.
Table runs_table(const Results& results);
/// A row for each check, and a column for each solver.
Table scene_table(const Results& results, const std::string& scene);
Table equivalence_table(const Results& results);
/// Its checks, each field's error, and each field's worst particles.
std::vector<Table> comparison_tables(const Comparison& comparison);
/// What `validate` recognised, and the command that holds the port to it.
Table inferred_table(const Results& results);
/// One for each kind and size, and one for the machine's limits.
std::vector<Table> timing_tables(const Results& results);

/// Every table that has rows, with the runs, or a sweep's rankings, last.
std::vector<Table> all_tables(const Results& results);

}  // namespace sphbench
