#include "bench/regress/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "bench/cores.hpp"
#include "bench/regress/counters.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/regress/statistics.hpp"

namespace sphbench {
namespace {

enum Side : std::size_t { baseline, control, candidate };

// Two launches show whether a counter has noise.
constexpr std::size_t counting_rounds = 2;

struct Benchmark {
  std::string name;
  SequentialTest test;
  /// Every slice so far. The control's counters join the baseline's.
  std::array<Measured, 3> seen{};
  bool dropped = false;
};

/// Noise only ever adds time, so a slice's fastest repetition is its best figure.
double seconds_of(const Measured& slice) {
  if (!slice.seconds.empty()) return *std::min_element(slice.seconds.begin(), slice.seconds.end());
  return std::isnan(slice.summary.median) ? slice.summary.mean : slice.summary.median;
}

/// As Google Benchmark names those that it runs on several threads.
std::size_t threads_in(const std::string& name) {
  constexpr std::string_view mark = "/threads:";
  const std::size_t at = name.rfind(mark);
  return at == std::string::npos ? 1 : std::strtoul(name.c_str() + at + mark.size(), nullptr, 10);
}

class Sampler {
 public:
  Sampler(const Contenders& contenders, const RegressSettings& settings, Results& results)
      : contenders_(contenders),
        settings_(settings),
        results_(results),
        random_(results.seed.value_or(0)) {
    const std::vector<std::string> names =
        shared_names(contenders[baseline]->names(), contenders[candidate]->names(), settings.filter,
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
  bool round(const std::function<bool()>& has_time) {
    std::vector<Benchmark*> open;
    for (Benchmark& benchmark : benchmarks_) {
      if (!benchmark.dropped && !benchmark.test.decided()) open.push_back(&benchmark);
    }
    if (open.empty() || (settings_.counters_only && rounds_ == counting_rounds)) return false;
    ++rounds_;
    cores_.release();
    for (const Side side : shuffled_sides()) contenders_[side]->relaunch();
    if (contenders_[baseline]->is_slow_to_start() || contenders_[candidate]->is_slow_to_start()) {
      sample(open);
      return true;
    }
    for (Benchmark*& benchmark : open) {
      if (has_time()) sample({&benchmark, 1});
    }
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
      benchmark.test.report(verdict);
      // The best time is the steadiest from one day to the next, which the history needs.
      verdict.baseline_seconds = seconds_of(benchmark.seen[baseline]);
      verdict.candidate_seconds = verdict.baseline_seconds * verdict.ratio;
    }
  }

  std::size_t rounds() const { return rounds_; }

 private:
  std::array<Side, 3> shuffled_sides() {
    std::array sides{baseline, control, candidate};
    std::shuffle(sides.begin(), sides.end(), random_);
    return sides;
  }

  void pin(std::span<const std::string> names) const {
    auto count = static_cast<std::size_t>(settings_.threads);
    for (const std::string& name : names) count = std::max(count, threads_in(name));
    cores_.pin(rounds_, count);
  }

  void sample(std::span<Benchmark*> group) {
    std::vector<std::string> names;
    names.reserve(group.size());
    for (const Benchmark* benchmark : group) names.push_back(benchmark->name);
    cores_.release();
    for (const Side side : shuffled_sides()) contenders_[side]->start_preparing(names[0]);
    pin(names);
    for (Contender* contender : contenders_) contender->finish_preparing(names[0]);
    std::vector<std::vector<double>> changes(group.size());
    std::vector<std::vector<double>> controls(group.size());
    for (int slice = 0; slice < contenders_[baseline]->slices_per_launch(); ++slice) {
      std::array<std::vector<Measured>, 3> slices;
      for (const Side side : shuffled_sides()) slices[side] = contenders_[side]->time(names);
      for (std::size_t k = 0; k < group.size(); ++k) {
        if (!keep(*group[k], {&slices[baseline][k], &slices[control][k], &slices[candidate][k]})) {
          continue;
        }
        const auto log_time = [&](Side side) { return std::log(seconds_of(slices[side][k])); };
        changes[k].push_back(log_time(candidate) - (log_time(baseline) + log_time(control)) / 2);
        controls[k].push_back(log_time(control) - log_time(baseline));
      }
    }
    for (std::size_t k = 0; k < group.size(); ++k) {
      if (!changes[k].empty()) group[k]->test.add(median(changes[k]), median(controls[k]));
    }
  }

  /// Records one slice from each side. False if they give no ratio.
  bool keep(Benchmark& benchmark, const std::array<const Measured*, 3>& slices) {
    benchmark.dropped = benchmark.dropped ||
                        !both_ran(*slices[baseline], *slices[candidate], results_) ||
                        !both_ran(*slices[control], *slices[candidate], results_);
    if (benchmark.dropped) return false;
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
  Results& results_;
  std::mt19937_64 random_;
  Cores cores_;
  std::vector<Benchmark> benchmarks_;
  std::size_t rounds_ = 0;
};

}  // namespace

void sample_until_decided(const Contenders& contenders, const RegressSettings& settings,
                          const std::function<double()>& spent, Results& results) {
  Sampler sampler(contenders, settings, results);
  double round_seconds = 0;
  // The first round always runs whole: it finds crashes, and reads the counters.
  const auto has_time = [&] { return sampler.rounds() == 1 || spent() < settings.budget; };
  for (double start = spent(); sampler.rounds() == 0 || start + round_seconds < settings.budget;) {
    if (!sampler.round(has_time)) break;
    const double now = spent();
    round_seconds = sampler.rounds() == 1 ? 0 : now - start;
    start = now;
    if (settings.on_progress) {
      settings.on_progress(std::max(now / settings.budget, sampler.decided_fraction()));
    }
  }
  sampler.report();
  if (settings.counters_only) return;
  results.regression->method =
      fmt::format("Times paired over {} round{} of launches in {:.1f} s.", sampler.rounds(),
                  sampler.rounds() == 1 ? "" : "s", spent());
}

}  // namespace sphbench
