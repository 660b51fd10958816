#pragma once

// The history file: one JSON object a line, each the outcome of one `regress`.

#include <filesystem>
#include <string>
#include <vector>

#include "io/results/regression_record.hpp"

namespace sphbench {

struct HistoryEntry {
  static constexpr int format = 1;
  /// The candidate's commit or name.
  std::string label, date;
  /// Entries are set side by side only where this agrees.
  std::string machine;
  struct Time {
    std::string name;
    Outcome outcome = Outcome::undecided;
    double seconds = NAN, ratio = NAN;
  };
  std::vector<Time> times;
};

struct History {
  std::vector<HistoryEntry> entries;
  /// Lines that a kill cut short, counted from 1. They are passed over.
  std::vector<std::size_t> torn_lines;
};

/// Empty if the file does not exist. Throws InputError if it is some other file, or of a newer
/// format.
History read_history(const std::filesystem::path& path);

/// Adds one line under a lock, and never changes a byte that is there.
void append_to_history(const std::filesystem::path& path, const HistoryEntry& entry);

}  // namespace sphbench
