#pragma once

// What `verify` ends on in a terminal.

#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

struct TerminalText {
  /// For standard output.
  std::string tables;
  /// For standard error.
  std::vector<std::string> problems;
};

/// The grid of verdicts, the timings, and as many problems as there is room for, failures first.
/// With the verdict after it, this fills at most 80 lines of 80 columns.
TerminalText brief_report(const Results& results);

}  // namespace sphbench
