#pragma once

// What Google Benchmark's name for a benchmark says of how it runs.

#include <algorithm>
#include <optional>
#include <string>

#include "io/text/number.hpp"

namespace sphbench {

/// The number in the name's part "/KEY:NUMBER".
inline std::optional<double> number_in_name(const std::string& name, const std::string& key) {
  const std::size_t mark = name.rfind('/' + key + ':');
  if (mark == std::string::npos) return std::nullopt;
  const std::size_t start = mark + key.size() + 2;
  return parse_number(name.substr(start, name.find_first_not_of("0123456789.", start) - start));
}

/// How long the benchmark insists on running in a launch, whatever the flags ask for. 0 if it
/// leaves that to them.
inline double own_seconds(const std::string& name) {
  const double each = number_in_name(name, "min_time").value_or(0);
  if (each == 0) return 0;  // The library then ignores its MinWarmUpTime too.
  return each * std::max(number_in_name(name, "repeats").value_or(1), 1.0) +
         number_in_name(name, "min_warmup_time").value_or(0);
}

/// "MinTime", "Iterations" or "Repetitions", if the benchmark sets one; else empty.
inline std::string own_length_setting(const std::string& name) {
  if (number_in_name(name, "min_time")) return "MinTime";
  if (number_in_name(name, "iterations")) return "Iterations";
  return number_in_name(name, "repeats") ? "Repetitions" : "";
}

}  // namespace sphbench
