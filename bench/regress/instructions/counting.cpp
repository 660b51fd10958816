#include "bench/regress/instructions/counting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "bench/regress/pairing.hpp"
#include "bench/regress/statistics.hpp"

namespace sphbench {
namespace {

// A change is counted this often before it is believed. Counts that agree then leave no interval,
// and those that vary, as with a random seed, leave a wide one.
constexpr std::size_t confirming_counts = 3;
// One that is undecided after so many has too much noise for this measure.
constexpr std::size_t most_counts = 8;
// A counter that the kernel took away once may be free the next time.
constexpr std::size_t most_misses = 3;
// A function is listed if it has grown by this share of the benchmark's growth.
constexpr double least_share_of_growth = 0.02;
constexpr std::size_t max_listed_functions = 5;

using CountPair = std::array<InstructionCount, 2>;

struct CountedBenchmark {
  const Measured* native;
  TimeVerdict verdict;
  std::vector<double> changes{};
  /// Its timed loop was not seen, or its count was lost.
  std::size_t misses = 0;
  bool shares_its_name = false;
};

std::optional<CountPair> count_both(const CountedSides& sides, const Measured& native) {
  for (const auto& side : sides) side->start(native);
  const std::optional<InstructionCount> before = sides[0]->finish();
  const std::optional<InstructionCount> after = sides[1]->finish();
  if (!before || !after || before->total <= 0 || after->total <= 0) return std::nullopt;
  return CountPair{*before, *after};
}

std::vector<FunctionCount> grown_functions(const CountPair& counts) {
  const auto& [before, after] = counts;
  std::vector<FunctionCount> grown;
  for (const auto& [name, count] : after.by_function) {
    const double earlier = before.by_function.contains(name) ? before.by_function.at(name) : 0;
    if (count - earlier > least_share_of_growth * std::abs(after.total - before.total))
      grown.push_back({name, earlier, count});
  }
  std::sort(grown.begin(), grown.end(), [](const FunctionCount& a, const FunctionCount& b) {
    return a.candidate - a.baseline > b.candidate - b.baseline;
  });
  grown.resize(std::min(grown.size(), max_listed_functions));
  return grown;
}

void add_counts(CountedBenchmark& benchmark, const CountPair& counts, double threshold,
                double alpha) {
  benchmark.changes.push_back(std::log(counts[1].total / counts[0].total));
  TimeVerdict& verdict = benchmark.verdict;
  verdict.samples = benchmark.changes.size();
  Interval change = trimmed_mean(benchmark.changes).interval(alpha);
  // Noise would seldom cancel a change so nearly, and most benchmarks have none.
  if (verdict.samples == 1 && std::abs(change.estimate) < std::log1p(threshold) / 2) {
    change.low = change.high = change.estimate;
    verdict.outcome = Outcome::unchanged;
  }
  if (verdict.samples >= confirming_counts) verdict.outcome = classify(change, threshold);
  verdict.ratio = std::exp(change.estimate);
  verdict.low = std::exp(change.low);
  verdict.high = std::exp(change.high);
  verdict.baseline_instructions = counts[0].total;
  verdict.candidate_instructions = counts[0].total * verdict.ratio;
  if (verdict.outcome == Outcome::slower) verdict.functions = grown_functions(counts);
}

/// A hardware counter gives only totals.
void add_functions_by_valgrind(std::vector<CountedBenchmark>& benchmarks,
                               const std::function<CountedSides(const CountingTool&)>& sides_under,
                               Results& results) {
  const auto is_slower = [](const CountedBenchmark& b) {
    return b.verdict.outcome == Outcome::slower;
  };
  if (std::none_of(benchmarks.begin(), benchmarks.end(), is_slower)) return;
  try {
    const CountingTool valgrind;
    if (!valgrind.works()) throw Broken("it is not installed");
    const CountedSides sides = sides_under(valgrind);
    for (CountedBenchmark& b : benchmarks) {
      if (!is_slower(b)) continue;
      if (const auto counts = count_both(sides, *b.native))
        b.verdict.functions = grown_functions(*counts);
    }
  } catch (const Broken& error) {
    results.warnings.push_back(std::string("valgrind could not list the functions that grew: ") +
                               error.what());
  }
}

/// The library's filter cannot tell such benchmarks apart.
void mark_shared_names(std::vector<CountedBenchmark>& benchmarks) {
  std::map<std::string, CountedBenchmark*> by_name;
  for (CountedBenchmark& b : benchmarks) by_name[b.verdict.name] = &b;
  for (CountedBenchmark& first : benchmarks) {
    for (std::size_t n = 2; by_name.contains(numbered(first.verdict.name, n)); ++n)
      first.shares_its_name = by_name[numbered(first.verdict.name, n)]->shares_its_name = true;
  }
}

/// Null if nothing but the budget is in the way.
const char* why_undecided(const CountedBenchmark& b) {
  if (b.verdict.outcome != Outcome::undecided) return nullptr;
  if (b.shares_its_name) return "cannot be counted until it has a name of its own";
  if (b.misses == most_misses) return "gave no count of its timed loop; time it instead";
  if (b.changes.size() + b.misses < most_counts) return nullptr;
  return "does other work in each launch; fix its random seeds, raise --threshold, or time it";
}

void report(const std::vector<CountedBenchmark>& benchmarks, Results& results) {
  for (const CountedBenchmark& b : benchmarks) {
    if (const char* cause = why_undecided(b))
      results.warnings.push_back(b.verdict.name + ' ' + cause);
    results.regression->times.push_back(b.verdict);
  }
}

}  // namespace

std::unique_ptr<CountingTool> best_counting_tool() {
  for (const char* event : {CountingTool::retired_instructions, ""}) {
    auto tool = std::make_unique<CountingTool>(event);
    if (tool->works()) return tool;
  }
  throw InputError(
      "this machine lets no program read its instruction counter, and valgrind is missing or does "
      "not run; install valgrind, or set kernel.perf_event_paranoid to 2");
}

void judge_instructions(const std::vector<Measured>& native, const CountingTool& tool,
                        const std::function<CountedSides(const CountingTool&)>& sides_under,
                        const RegressSettings& settings, const std::function<double()>& spent,
                        Results& results) {
  std::vector<CountedBenchmark> benchmarks;
  benchmarks.reserve(native.size());
  for (const Measured& measured : native) benchmarks.push_back({&measured, {measured.name}});
  mark_shared_names(benchmarks);
  const double alpha = (1 - regression_confidence) /
                       static_cast<double>(native.size() * (most_counts - confirming_counts + 1));
  const CountedSides sides = sides_under(tool);
  double decided = 0;
  for (std::size_t round = 0; round < most_counts; ++round) {
    for (const auto& side : sides) side->relaunch(round);
    for (CountedBenchmark& b : benchmarks) {
      if (b.shares_its_name || b.misses == most_misses || b.verdict.outcome != Outcome::undecided)
        continue;
      if (settings.budget_is_given && spent() > settings.budget) break;
      const std::optional<CountPair> counts = count_both(sides, *b.native);
      b.misses += counts ? 0U : 1U;
      if (counts) add_counts(b, *counts, settings.threshold, alpha);
      decided += b.verdict.outcome == Outcome::undecided ? 0 : 1;
      if (settings.on_progress) settings.on_progress(decided / static_cast<double>(native.size()));
    }
  }
  if (!tool.uses_valgrind()) add_functions_by_valgrind(benchmarks, sides_under, results);
  report(benchmarks, results);
  results.regression->method =
      fmt::format("Instructions of the timed loops, counted by {} in {:.1f} s.",
                  tool.uses_valgrind() ? "valgrind" : "the processor", spent());
}

}  // namespace sphbench
