#include "bench/regress/pairing.hpp"

#include <fmt/format.h>
#include <regex.h>

#include <set>

namespace sphbench {
namespace {

/// With the C library's expressions: std::regex overflows the stack on long names.
void keep_matching(std::vector<std::string>& names, const std::string& filter) {
  if (filter.empty() || filter == "all") return;
  const bool negative = filter.starts_with('-');
  regex_t pattern;
  if (regcomp(&pattern, filter.c_str() + (negative ? 1 : 0), REG_EXTENDED | REG_NOSUB) != 0) {
    throw InputError("the filter '" + filter + "' is not a regular expression");
  }
  std::erase_if(names, [&](const std::string& name) {
    return (regexec(&pattern, name.c_str(), 0, nullptr, 0) == 0) == negative;
  });
  regfree(&pattern);
}

}  // namespace

std::vector<std::string> shared_names(std::vector<std::string> baseline,
                                      std::vector<std::string> candidate, const std::string& filter,
                                      Regression& regression) {
  keep_matching(baseline, filter);
  keep_matching(candidate, filter);
  const std::set<std::string> before(baseline.begin(), baseline.end());
  const std::set<std::string> after(candidate.begin(), candidate.end());
  std::vector<std::string> shared;
  for (const std::string& name : baseline) {
    (after.contains(name) ? shared : regression.removed).push_back(name);
  }
  for (const std::string& name : candidate) {
    if (!before.contains(name)) regression.added.push_back(name);
  }
  if (shared.empty()) {
    throw Broken(fmt::format("no benchmark in common: the baseline has {} and the candidate {}{}",
                             baseline.size(), candidate.size(),
                             filter.empty() ? "" : " that pass the filter"));
  }
  return shared;
}

bool both_ran(const Measured& baseline, const Measured& candidate, Results& results) {
  if (baseline.error.empty() && candidate.error.empty()) return true;
  if (baseline.error.empty() && !candidate.error.starts_with("was skipped")) {
    throw Broken(fmt::format("in the candidate, {} {}", candidate.name, candidate.error));
  }
  const bool in_baseline = !baseline.error.empty();
  results.warnings.push_back(fmt::format("{} is not compared: in the {} it {}", baseline.name,
                                         in_baseline ? "baseline" : "candidate",
                                         in_baseline ? baseline.error : candidate.error));
  return false;
}

}  // namespace sphbench
