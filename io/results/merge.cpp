#include "io/results/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/results/refinement.hpp"
#include "io/results/results_json.hpp"
#include "io/system/machine.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

template <class T>
void append(std::vector<T>& to, std::vector<T>& from) {
  std::move(from.begin(), from.end(), std::back_inserter(to));
}

void keep_first_of_each(std::vector<std::string>& words) {
  std::set<std::string> seen;
  std::erase_if(words, [&](const std::string& word) { return !seen.insert(word).second; });
}

/// Tables set runs and timings side by side by name, so a name that is taken gets the part's
/// number.
void tell_apart(const Results& earlier, Results& part, std::size_t number) {
  const std::string mark = fmt::format("part{}", number);
  const bool unlike = kind_of(part.machine) != kind_of(earlier.machine);
  for (RunRecord& run : part.runs) {
    const auto is_twin = [&](const RunRecord& other) {
      return other.scene == run.scene && other.label() == run.label();
    };
    if (run.sweep || !(unlike || std::any_of(earlier.runs.begin(), earlier.runs.end(), is_twin))) {
      continue;
    }
    run.variant += (run.variant.empty() ? "" : "-") + mark;
  }
  const auto is_taken = [&](const Timing& t) {
    return std::any_of(earlier.timings.begin(), earlier.timings.end(), [&](const Timing& other) {
      return std::tie(t.kind, t.subject, t.backend, t.particles, t.threads) ==
             std::tie(other.kind, other.subject, other.backend, other.particles, other.threads);
    });
  };
  if (unlike || std::any_of(part.timings.begin(), part.timings.end(), is_taken)) {
    for (Timing& timing : part.timings) timing.kind += fmt::format(" of part {}", number);
  }
  for (EquivalenceRecord& record : part.equivalence) {
    if (!earlier.equivalence.empty()) record.backend += '-' + mark;
  }
  if (unlike && !part.sweep) {
    part.warnings.push_back(fmt::format("part {} comes from another machine or build: {}", number,
                                        kind_of(part.machine)));
  }
}

void put_in_planned_order(Results& results) {
  std::vector<std::string>& planned = results.sweep->planned;
  for (const RunRecord& run : results.runs) planned.push_back(run.sweep->key);
  keep_first_of_each(planned);
  std::map<std::string, RunRecord> by_key;
  for (RunRecord& run : results.runs) {
    const std::string key = run.sweep->key;
    const auto earlier = by_key.find(key);
    if (earlier == by_key.end() ||
        (earlier->second.sweep->oversubscribed && !run.sweep->oversubscribed)) {
      by_key.insert_or_assign(key, std::move(run));
    }
  }
  results.runs.clear();
  for (const std::string& key : planned) {
    if (by_key.contains(key)) results.runs.push_back(std::move(by_key[key]));
  }
}

}  // namespace

std::vector<Results> read_parts(const fs::path& path) {
  std::error_code absent;
  if (!fs::exists(plan_file(path), absent)) return {read_results(path)};
  std::vector<Results> parts{read_results(plan_file(path))};
  std::vector<fs::path> files;
  fs::file_time_type latest = fs::last_write_time(plan_file(path));
  const Sweep plan = parts[0].sweep.value_or(Sweep{});
  for (const std::string& key : plan.planned) {
    const fs::path file = runs_folder(path) / fs::path(key + ".json").filename();
    if (!fs::exists(file, absent)) continue;
    files.push_back(file);
    latest = std::max(latest, fs::last_write_time(file));
  }
  // The time of a file that is absent is the earliest there is.
  if (files.empty() || fs::last_write_time(results_file(path), absent) >= latest)
    return {read_results(path)};
  for (const fs::path& file : files) parts.push_back(read_results(file));
  return parts;
}

Results merge(std::vector<Results> parts) {
  Results all = std::move(parts.front());
  for (std::size_t k = 1; k < parts.size(); ++k) {
    Results& part = parts[k];
    if (all.regression || part.regression) {
      throw InputError("the result of `regress` can be rendered only by itself");
    }
    if (seeks_order(all) != seeks_order(part)) {
      throw InputError("the results of `converge` can be merged only with each other");
    }
    if (all.sweep.has_value() != part.sweep.has_value()) {
      throw InputError("a sweep can be merged only with other sweeps");
    }
    tell_apart(all, part, k + 1);
    if (all.command != part.command) all.command = "report";
    if (all.sweep) append(all.sweep->planned, part.sweep->planned);
    append(all.runs, part.runs);
    append(all.equivalence, part.equivalence);
    append(all.comparisons, part.comparisons);
    append(all.timings, part.timings);
    append(all.reproductions, part.reproductions);
    all.inferred.reset();  // It would speak for one part only.
    append(all.findings, part.findings);
    append(all.warnings, part.warnings);
  }
  keep_first_of_each(all.warnings);
  if (all.sweep) put_in_planned_order(all);
  all.refinements = refinements_of(all);
  return all;
}

}  // namespace sphbench
