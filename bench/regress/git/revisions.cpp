#include "bench/regress/git/revisions.hpp"

#include <fmt/format.h>

#include "bench/regress/git/bisect.hpp"
#include "bench/regress/two_programs.hpp"

namespace sphbench {
namespace {

std::string revision_name(const std::string& revision, const std::string& commit) {
  return commit.starts_with(revision) ? short_commit(commit)
                                      : fmt::format("{} ({})", revision, short_commit(commit));
}

Regression compare_commits(const CommitTrial& trial, Builds& builds, RegressSettings settings,
                           std::uint64_t seed) {
  settings.only = trial.benchmarks;
  settings.threshold = trial.threshold;
  settings.budget *= trial.budgets;
  settings.counters_only = trial.counters_only;
  settings.check_equivalence = false;
  settings.on_progress = {};
  Results results;
  results.seed = seed;
  Regression& regression = results.regression.emplace();
  const std::string before = builds.program_of(trial.before);
  regress_programs(before, builds.program_of(trial.after), settings, results);
  return regression;
}

}  // namespace

std::string regress_revisions(const RevisionRequest& request, const RegressSettings& settings,
                              Results& results) {
  const Repository repository;
  const std::string candidate_revision = request.candidate.value_or("HEAD");
  const std::string baseline = repository.commit_of(request.baseline);
  const std::string candidate = repository.commit_of(candidate_revision);
  Regression& regression = *results.regression;
  regression.baseline = revision_name(request.baseline, baseline);
  regression.candidate = revision_name(candidate_revision, candidate);
  if (!request.candidate && repository.has_changes())
    results.warnings.emplace_back("changes that are not committed are not in the candidate");
  const std::vector<std::string> line =
      request.bisects ? repository.line_between(baseline, candidate) : std::vector<std::string>{};
  if (request.bisects && line.empty()) {
    throw InputError(fmt::format(
        "--bisect needs a baseline that is an ancestor of the candidate, and {} is none of {}; "
        "`git merge-base` finds one, and a shallow clone may have to fetch the commits between",
        regression.baseline, regression.candidate));
  }

  Builds builds(repository, request.recipe, results);
  builds.claim(candidate);
  const std::string baseline_program = builds.program_of(baseline);
  regress_programs(baseline_program, builds.program_of(candidate), settings, results);
  if (!request.bisects) return short_commit(candidate);

  std::uint64_t seed = results.seed.value_or(0);
  const auto compare = [&](const CommitTrial& trial) {
    request.recipe.announce(
        fmt::format("Comparing {} with {}", short_commit(trial.after), short_commit(trial.before)));
    return compare_commits(trial, builds, settings, ++seed);
  };
  const auto merged_line = [&](const std::string& parent, const std::string& merge) {
    return repository.merged_line(parent, merge);
  };
  Bisection bisection = bisect(line, regression, {compare, merged_line});
  for (Culprit& culprit : bisection.culprits) {
    if (culprit.commits == 1) culprit.subject = repository.subject_of(culprit.last);
  }
  regression.bisection = std::move(bisection);
  return short_commit(candidate);
}

}  // namespace sphbench
