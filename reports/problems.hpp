#pragma once

// What a reader must be told besides the verdict.

#include <string>
#include <vector>

#include "reports/verdict_grid.hpp"

namespace sphbench {

struct Problem {
  std::string line;
  /// `unchecked` for a note that decides nothing.
  Grade grade = Grade::unchecked;
  /// Null unless the line is about a check.
  const Check* check = nullptr;
};

/// Each failed check, each run's failure, each finding, and each run that hit its iteration cap.
std::vector<Problem> problems_of(const Results& results);
std::vector<std::string> problem_lines(const Results& results);

}  // namespace sphbench
