#include "bench/regress/pairing.hpp"

#include <fmt/format.h>
#include <regex.h>

#include <algorithm>
#include <set>

#include "io/text/text_file.hpp"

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

/// The library takes its version from `git describe`, so a copy inside another repository has that
/// one's, and one outside any may have none.
std::optional<bool> divides_by_threads(const Measured::Library& library) {
  if (!library.version) return true;
  if (library.randomises_addresses) return false;
  const std::string version = library.version->substr(library.version->starts_with('v') ? 1 : 0);
  // The change came between two releases, so a commit after 1.8.5 may be on either side of it.
  if (version.starts_with("1.8.5-") && version != "1.8.5-dirty") return std::nullopt;
  if (version.starts_with("1.7.") || version.starts_with("1.8.")) return true;
  if (version.starts_with("1.9.")) return false;
  return std::nullopt;
}

}  // namespace

std::vector<std::string> shared_names(std::vector<std::string> baseline,
                                      std::vector<std::string> candidate,
                                      const RegressSettings& settings, Regression& regression) {
  const std::set<std::string> only(settings.only.begin(), settings.only.end());
  for (std::vector<std::string>* names : {&baseline, &candidate}) {
    keep_matching(*names, settings.filter);
    if (!only.empty())
      std::erase_if(*names, [&](const std::string& name) { return !only.contains(name); });
  }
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
    throw Broken(fmt::format(
        "no benchmark in common: the baseline has {} and the candidate {}{}", baseline.size(),
        candidate.size(), settings.filter.empty() && only.empty() ? "" : " that pass the filter"));
  }
  return shared;
}

bool both_ran(const Measured& baseline, const Measured& candidate, Results& results) {
  if (baseline.error.empty() && candidate.error.empty()) return true;
  if (baseline.error.empty() && !candidate.error.starts_with("was skipped")) {
    throw Broken(fmt::format("in the candidate, {} {}", candidate.name, candidate.error));
  }
  const bool in_baseline = !baseline.error.empty();
  warn_once(fmt::format("{} is not compared: in the {} it {}", baseline.name,
                        in_baseline ? "baseline" : "candidate",
                        in_baseline ? baseline.error : candidate.error),
            results);
  return false;
}

std::optional<double> baseline_scale(const Measured& baseline, const Measured& candidate,
                                     Results& results) {
  if (baseline.threads == 1) return 1;
  const std::optional<bool> before = divides_by_threads(baseline.library);
  const std::optional<bool> after = divides_by_threads(candidate.library);
  if (before == after && (before || baseline.library.version == candidate.library.version))
    return 1;
  if (!before || !after) {
    warn_once(
        fmt::format("threaded benchmarks are not judged: Google Benchmark 1.9 stopped dividing "
                    "their times by the threads, and the {}'s gives its version as {}",
                    before ? "candidate" : "baseline",
                    excerpt((before ? candidate : baseline).library.version.value_or(""))),
        results);
    return std::nullopt;
  }
  warn_once(fmt::format("only the {} has Google Benchmark 1.9 or later, which no longer divides a "
                        "time by the threads; the baseline's threaded times are converted",
                        *before ? "candidate" : "baseline"),
            results);
  const auto threads = static_cast<double>(baseline.threads);
  return *before ? threads : 1 / threads;
}

void warn_once(const std::string& warning, Results& results) {
  if (std::count(results.warnings.begin(), results.warnings.end(), warning) == 0) {
    results.warnings.push_back(warning);
  }
}

}  // namespace sphbench
