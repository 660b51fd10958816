#include "bench/regress/two_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bench/regress/counters.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/regress/slow_spell.hpp"
#include "bench/regress/statistics.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// An adaptive step is longest where the flow is calm, and is capped at a few times a splash's.
constexpr double longest_step_over_mean = 5;

Estimate log_time(const Measured& measured) {
  std::vector<double> logs = measured.seconds;
  for (double& value : logs) value = std::log(value);
  if (!logs.empty()) return trimmed_mean(logs);
  const auto& s = measured.summary;
  const double centre = std::log(std::isnan(s.mean) ? s.median : s.mean);
  const auto count = static_cast<double>(s.count);
  if (s.count < 2 || !(s.deviation >= 0) || std::isnan(s.mean)) return {centre};
  return {centre, s.deviation / s.mean / std::sqrt(count), count - 1};
}

std::size_t repetitions(const Measured& measured) {
  return measured.seconds.empty() ? measured.summary.count : measured.seconds.size();
}

/// How the two files' machines or builds differ; empty if they do not.
std::string difference_in_setting(const BenchmarkFile& baseline, const BenchmarkFile& candidate) {
  std::vector<std::string> differences;
  for (const auto& [name, value] : baseline.setting) {
    const auto other = candidate.setting.find(name);
    if (other == candidate.setting.end() || other->second == value) continue;
    differences.push_back(
        fmt::format("{} {} against {}", name, excerpt(value), excerpt(other->second)));
  }
  return comma_separated(differences);
}

/// A count would miss one check that starts to fail as another stops.
void gate_new_failures(const Measured& before, const Measured& after, Regression& regression) {
  const std::vector<std::string>& known = before.run.failed_checks;
  for (const std::string& check : after.run.failed_checks) {
    if (std::find(known.begin(), known.end(), check) != known.end()) continue;
    regression.counters.push_back({after.name, "failed " + check, 0, 1, 0, true});
  }
}

/// Both were asked for one number of steps, or for one time, which the last step overshoots.
bool last_alike(const Measured::Run& a, const Measured::Run& b) {
  if (a.steps == b.steps) return true;
  const auto mean_step = [](const Measured::Run& run) {
    return run.simulated_time / static_cast<double>(std::max<std::size_t>(run.steps, 1));
  };
  return std::abs(a.simulated_time - b.simulated_time) <=
         longest_step_over_mean * std::max(mean_step(a), mean_step(b));
}

using Pair = std::pair<const Measured*, const Measured*>;

void judge_times(const std::vector<Pair>& pairs, const RegressSettings& settings, bool may_judge,
                 bool are_interleaved, Results& results) {
  std::vector<Estimate> changes;
  changes.reserve(pairs.size());
  std::vector<std::optional<double>> scales;
  for (const auto& [before, after] : pairs) {
    scales.push_back(baseline_scale(*before, *after, results));
    changes.push_back(difference(log_time(*before), log_time(*after)));
    changes.back().mean -= std::log(scales.back().value_or(1));
  }
  const double alpha = (1 - regression_confidence) / static_cast<double>(pairs.size());
  const NoiseBetweenRuns noise = noise_between_runs(changes);
  const double scatter_width =
      Estimate{0, noise.scatter, static_cast<double>(pairs.size())}.interval(alpha).high;
  std::size_t doubtful = 0;
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const auto& [before, after] = pairs[k];
    const double estimate = changes[k].mean;
    const bool is_single = changes[k].degrees_of_freedom < 1;
    double width = is_single ? 0 : changes[k].interval(alpha).high - estimate;
    width += settings.noise ? std::log1p(*settings.noise) : scatter_width;
    Interval change{estimate, estimate - width, estimate + width};
    if (estimate == 0 && before->seconds == after->seconds) {
      change = {0, 0, 0};  // Equal to the last digit, it is one measurement.
    } else if (!settings.noise && !(has_no_clock(*before) && has_no_clock(*after))) {
      const bool is_steady = !is_single && !noise.is_unsteady;
      // A spell can make a slowdown, but hardly a tie with the baseline.
      if (!is_steady || classify(change, settings.threshold) != Outcome::unchanged) {
        change = is_steady && are_interleaved && noise.is_at_one_level &&
                         std::min(repetitions(*before), repetitions(*after)) >= least_interleaved
                     ? allowing_for_layout(change)
                     : allowing_for_spell(change, *before, *after, scales[k].value_or(1));
      }
      doubtful += classify(change, settings.threshold) == Outcome::undecided ? 1U : 0U;
    }
    const bool judged = may_judge && (scales[k] || settings.force);
    results.regression->times.push_back(
        {before->name, judged ? classify(change, settings.threshold) : Outcome::undecided,
         std::exp(log_time(*before).mean) * scales[k].value_or(1), std::exp(log_time(*after).mean),
         std::exp(estimate), judged ? std::exp(change.low) : NAN,
         judged ? std::exp(change.high) : NAN, NAN,
         std::min(repetitions(*before), repetitions(*after))});
  }
  // Only the library's own files have processor times.
  const std::size_t googles = std::isnan(pairs[0].second->cpu_seconds) ? 0 : pairs.size();
  if (may_judge && doubtful > 0) results.warnings.push_back(what_would_decide(doubtful, googles));
}

}  // namespace

void regress_files(const BenchmarkFile& baseline, const BenchmarkFile& candidate,
                   const RegressSettings& settings, Results& results) {
  Regression& regression = *results.regression;
  results.equivalence = candidate.equivalence;
  const auto by_name = [](const BenchmarkFile& file) {
    std::map<std::string, const Measured*> index;
    for (const Measured& measured : file.benchmarks) index[measured.name] = &measured;
    return index;
  };
  const auto before = by_name(baseline);
  const auto after = by_name(candidate);
  std::vector<Pair> pairs;
  for (const std::string& name : shared_names(
           names_of(baseline.benchmarks), names_of(candidate.benchmarks), settings, regression)) {
    const Measured& a = *before.at(name);
    const Measured& b = *after.at(name);
    if (!both_ran(a, b, results)) continue;
    gate_new_failures(a, b, regression);
    if (!last_alike(a.run, b.run)) {
      results.warnings.push_back(fmt::format(
          "{} is not compared: it simulated {:.3g} s in the baseline and {:.3g} s in the candidate",
          name, a.run.simulated_time, b.run.simulated_time));
      continue;
    }
    pairs.emplace_back(&a, &b);
    gate_counters(a, b, settings, results);
  }
  if (settings.counters_only || pairs.empty()) return;

  const std::string difference = difference_in_setting(baseline, candidate);
  judge_times(pairs, settings, difference.empty() || settings.force,
              baseline.is_interleaved && candidate.is_interleaved, results);
  regression.method = "Times from two files, which are not paired.";
  if (!difference.empty()) {
    results.warnings.push_back(
        fmt::format("the files come from different machines or builds ({}), {}", difference,
                    settings.force ? "and their times are judged as asked"
                                   : "so their times are not judged; --force judges them, and "
                                     "--counters-only gates the noise-free quantities alone"));
  }
}

}  // namespace sphbench
