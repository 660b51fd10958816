#include "bench/regress/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "bench/cores.hpp"
#include "bench/regress/benchmark_name.hpp"
#include "bench/regress/counters.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/regress/statistics.hpp"

namespace sphbench {
namespace {

enum Side : std::size_t { baseline, control, candidate };

// Two launches show whether a counter has noise.
constexpr std::size_t counting_rounds = 2;
// Repetitions serve to slip between a busy neighbour's turns. Once all sides take this long for
// one each, none does, and more only cost rounds.
constexpr double long_round_seconds = 1;
constexpr double sides_in_a_round = 3;

struct Benchmark {
  std::string name;
  SequentialTest test;
  /// Every slice so far. The control's counters join the baseline's.
  std::array<Measured, 3> seen{};
  bool dropped = false;
  /// Its two sides' times may not mean the same.
  bool incomparable = false;
  /// Of baseline_scale().
  double scale = 1;
  std::size_t rounds = 0;
  /// What a round of it takes: the least so far, or before the first what its name promises.
  double round_seconds = sides_in_a_round * own_seconds(name);
};

/// Noise only ever adds time, so a slice's fastest repetition is its best figure.
double seconds_of(const Measured& slice) {
  if (!slice.seconds.empty()) return *std::min_element(slice.seconds.begin(), slice.seconds.end());
  return std::isnan(slice.summary.median) ? slice.summary.mean : slice.summary.median;
}

class Sampler {
 public:
  Sampler(const Contenders& contenders, const RegressSettings& settings,
          const std::function<double()>& spent, Results& results)
      : contenders_(contenders),
        settings_(settings),
        spent_(spent),
        results_(results),
        random_(results.seed.value_or(0)) {
    const std::vector<std::string> names =
        shared_names(contenders[baseline]->names(), contenders[candidate]->names(), settings,
                     *results.regression);
    for (const std::string& name : names) {
      benchmarks_.push_back({name, SequentialTest(settings.threshold, names.size())});
      // The baseline goes first, so that every side steps from its particles.
      for (const Side side : {baseline, candidate}) {
        benchmarks_.back().seen[side] = contenders[side]->count(name);
      }
    }
  }

  /// Returns false if there was nothing left to sample.
  bool round() {
    std::vector<Benchmark*> open;
    for (Benchmark& benchmark : benchmarks_) {
      if (is_due(benchmark)) open.push_back(&benchmark);
    }
    if (open.empty()) return false;
    // One that the budget cannot settle waits for those that it can.
    const auto is_lengthy = [&](const Benchmark* b) { return budget_for(*b) > settings_.budget; };
    if (!std::all_of(open.begin(), open.end(), is_lengthy)) std::erase_if(open, is_lengthy);
    // Suspects have rounds to themselves, for as long as each round of all has taken.
    const auto is_suspect = [](const Benchmark* b) { return b->test.is_suspect(); };
    const bool is_theirs =
        suspects_seconds_ > 0 && std::any_of(open.begin(), open.end(), is_suspect);
    if (is_theirs) std::erase_if(open, std::not_fn(is_suspect));
    const double start = spent_();
    take_turns(open);
    const double seconds = spent_() - start;
    suspects_seconds_ = is_theirs ? suspects_seconds_ - seconds : seconds;
    return true;
  }

  double decided_fraction() const {
    const auto is_done = [](const Benchmark& b) { return b.dropped || b.test.decided(); };
    return static_cast<double>(std::count_if(benchmarks_.begin(), benchmarks_.end(), is_done)) /
           static_cast<double>(benchmarks_.size());
  }

  void report() {
    for (Benchmark& benchmark : benchmarks_) {
      if (benchmark.dropped) continue;
      gate_counters(benchmark.seen[baseline], benchmark.seen[candidate], settings_, results_);
      if (settings_.counters_only) continue;
      TimeVerdict& verdict = results_.regression->times.emplace_back(TimeVerdict{benchmark.name});
      benchmark.test.finish();
      if (!benchmark.incomparable) benchmark.test.report(verdict);
      if (!benchmark.test.decided()) explain_few_rounds(benchmark);
      // The best time is the steadiest from one day to the next, which the history needs.
      verdict.baseline_seconds = seconds_of(benchmark.seen[baseline]) * benchmark.scale;
      verdict.candidate_seconds = benchmark.incomparable ? seconds_of(benchmark.seen[candidate])
                                                         : verdict.baseline_seconds * verdict.ratio;
    }
    explain_short_budget();
    for (const auto& [side, role] : {std::pair{baseline, "baseline"}, {candidate, "candidate"}}) {
      const std::string cause = contenders_[side]->why_addresses_are_fixed();
      if (cause.empty() || settings_.counters_only) continue;
      results_.warnings.push_back(
          fmt::format("the {} runs without address randomisation, and {}, so a change of a few "
                      "percent may be the luck of one layout",
                      role, cause));
    }
  }

  std::size_t rounds() const {
    std::size_t most = 0;
    for (const Benchmark& benchmark : benchmarks_) most = std::max(most, benchmark.rounds);
    return most;
  }

 private:
  void take_turns(std::vector<Benchmark*>& open) {
    ++rounds_;
    cores_.release();
    for (const Side side : shuffled_sides()) contenders_[side]->relaunch();
    if (contenders_[baseline]->is_slow_to_start() || contenders_[candidate]->is_slow_to_start()) {
      return sample(open);
    }
    for (Benchmark*& benchmark : open) {
      if (is_due(*benchmark)) sample({&benchmark, 1});
    }
  }

  /// The first round runs whatever the budget: it finds crashes, and reads the counters.
  bool is_due(const Benchmark& b) const {
    if (b.dropped || b.test.decided()) return false;
    if ((settings_.counters_only || b.incomparable) && b.rounds == counting_rounds) return false;
    return b.rounds == 0 || spent_() + b.round_seconds < settings_.budget;
  }

  static double budget_for(const Benchmark& benchmark) {
    return SequentialTest::first_look * benchmark.round_seconds;
  }

  void explain_few_rounds(const Benchmark& b) const {
    const std::string setting = own_length_setting(b.name);
    if (b.incomparable || b.rounds >= SequentialTest::first_look ||
        (setting.empty() && b.round_seconds < long_round_seconds)) {
      return;
    }
    results_.warnings.push_back(fmt::format(
        "{} got {} of the {} rounds that a verdict needs, since one takes {:.2g} s{}; give it "
        "{:.0f} s more of --budget",
        b.name, b.rounds, SequentialTest::first_look, b.round_seconds,
        setting.empty() ? "" : " with its own " + setting + ", which no flag can shorten",
        std::ceil(budget_for(b))));
  }

  /// For a suite of many benchmarks, none of which is slow by itself.
  void explain_short_budget() const {
    std::size_t starved = 0;
    double needed = 0;
    for (const Benchmark& b : benchmarks_) {
      if (b.dropped || b.incomparable || b.test.decided() || b.rounds >= SequentialTest::first_look)
        continue;
      ++starved;
      needed += budget_for(b);
    }
    if (starved < 2 || settings_.counters_only) return;
    // A verdict seldom comes at the first look, and most rounds take longer than the quickest.
    results_.warnings.push_back(fmt::format(
        "{} benchmarks got fewer than the {} rounds that a verdict needs; try --budget {:.0f}, a "
        "narrower --filter, or --measure instructions",
        starved, SequentialTest::first_look, std::ceil(settings_.budget + 3 * needed)));
  }

  std::array<Side, 3> shuffled_sides() {
    std::array sides{baseline, control, candidate};
    std::shuffle(sides.begin(), sides.end(), random_);
    return sides;
  }

  void pin(std::span<const std::string> names) const {
    auto count = static_cast<std::size_t>(settings_.threads);
    for (const std::string& name : names) {
      const double threads = std::min(number_in_name(name, "threads").value_or(1), 1e6);
      count = std::max(count, static_cast<std::size_t>(threads));
    }
    cores_.pin(rounds_, count);
  }

  void sample(std::span<Benchmark*> group) {
    std::vector<std::string> names;
    names.reserve(group.size());
    for (const Benchmark* benchmark : group) names.push_back(benchmark->name);
    // Alike for all sides, since the fastest of several repetitions beats a single one.
    const bool repeat = std::all_of(group.begin(), group.end(), [&](const Benchmark* b) {
      return b->rounds > 0 &&
             b->round_seconds < long_round_seconds * static_cast<double>(group.size()) &&
             own_seconds(b->name) == 0;
    });
    const double start = spent_();
    cores_.release();
    for (const Side side : shuffled_sides()) contenders_[side]->start_preparing(names[0]);
    pin(names);
    for (Contender* contender : contenders_) contender->finish_preparing(names[0]);
    std::vector<std::vector<double>> changes(group.size());
    std::vector<std::vector<double>> controls(group.size());
    for (int slice = 0; slice < contenders_[baseline]->slices_per_launch(); ++slice) {
      std::array<std::vector<Measured>, 3> slices;
      for (const Side side : shuffled_sides())
        slices[side] =
            repeat ? contenders_[side]->time(names) : contenders_[side]->time_once(names);
      for (std::size_t k = 0; k < group.size(); ++k) {
        if (!keep(*group[k], {&slices[baseline][k], &slices[control][k], &slices[candidate][k]})) {
          continue;
        }
        const auto log_time = [&](Side side) { return std::log(seconds_of(slices[side][k])); };
        changes[k].push_back(log_time(candidate) - (log_time(baseline) + log_time(control)) / 2 -
                             std::log(group[k]->scale));
        controls[k].push_back(log_time(control) - log_time(baseline));
      }
    }
    const double seconds = spent_() - start;
    for (std::size_t k = 0; k < group.size(); ++k) {
      Benchmark& b = *group[k];
      b.round_seconds = ++b.rounds == 1 ? seconds : std::min(b.round_seconds, seconds);
      if (!changes[k].empty()) b.test.add(median(changes[k]), median(controls[k]));
    }
  }

  /// Records one slice from each side. False if they give no ratio.
  bool keep(Benchmark& benchmark, const std::array<const Measured*, 3>& slices) {
    benchmark.dropped = benchmark.dropped ||
                        !both_ran(*slices[baseline], *slices[candidate], results_) ||
                        !both_ran(*slices[control], *slices[candidate], results_);
    if (benchmark.dropped) return false;
    const std::optional<double> scale =
        baseline_scale(*slices[baseline], *slices[candidate], results_);
    benchmark.incomparable = !scale && !settings_.force;
    benchmark.scale = scale.value_or(1);
    bool has_ratio = true;
    for (const Side side : {baseline, control, candidate}) {
      Measured& seen = benchmark.seen[side == control ? baseline : side];
      const double seconds = seconds_of(*slices[side]);
      has_ratio = has_ratio && seconds > 0;

      seen.seconds.push_back(seconds);
      // The fewest loops go with the least value of a counter that sums over them.
      const double loops = slices[side]->loop_iterations;
      seen.loop_iterations =
          seen.seconds.size() == 1 ? loops : std::min(seen.loop_iterations, loops);

      for (const auto& [counter, values] : slices[side]->counters) {
        seen.counters[counter].insert(seen.counters[counter].end(), values.begin(), values.end());
      }
    }
    return has_ratio;
  }

  Contenders contenders_;
  const RegressSettings& settings_;
  const std::function<double()>& spent_;
  Results& results_;
  std::mt19937_64 random_;
  Cores cores_;
  std::vector<Benchmark> benchmarks_;
  std::size_t rounds_ = 0;
  double suspects_seconds_ = 0;
};

}  // namespace

void sample_until_decided(const Contenders& contenders, const RegressSettings& settings,
                          const std::function<double()>& spent, Results& results) {
  Sampler sampler(contenders, settings, spent, results);
  while (sampler.round()) {
    if (settings.on_progress) {
      settings.on_progress(std::max(spent() / settings.budget, sampler.decided_fraction()));
    }
  }
  sampler.report();
  if (settings.counters_only) return;
  results.regression->method =
      fmt::format("Times paired over {} round{} of launches in {:.1f} s.", sampler.rounds(),
                  sampler.rounds() == 1 ? "" : "s", spent());
}

}  // namespace sphbench
