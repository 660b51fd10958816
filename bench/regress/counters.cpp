#include "bench/regress/counters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/split.hpp>

#include "io/text/number.hpp"

namespace sphbench {
namespace {

// Another back end or compiler rounds differently, and a splash amplifies that. This is half
// of the smallest loss of convergence that the gate must catch.
constexpr double other_arithmetic_tolerance = 0.05;
// A counter that the library averages over its loop is rounded in doing so.
constexpr double averaging_error = 1e-9;
// A few roundings of a float density.
constexpr double density_resolution = 2e-7;

bool is_close(double a, double b) {
  return a == b || std::abs(a - b) <= averaging_error * std::abs(a) ||
         (std::isnan(a) && std::isnan(b));
}

bool is_constant(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(),
                     [&](double value) { return is_close(values[0], value); });
}

bool looks_noise_free(const std::string& counter, double value) {
  const std::string name = lower_case(counter);
  const auto has_any = [&](std::initializer_list<const char*> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](const char* part) { return name.find(part) != std::string::npos; });
  };
  std::vector<std::string> words;
  boost::split(words, name, [](char c) { return c < 'a' || c > 'z'; });
  for (const char* word : {"s", "sec", "second", "seconds", "rate", "time", "ns", "us", "ms"}) {
    if (std::count(words.begin(), words.end(), word) > 0) return false;
  }
  if (has_any({"persec"}) || name.ends_with("time") || name.ends_with("rate")) return false;
  // A fractional count of pairs is a rate.
  if (has_any({"pairs"})) return value == std::floor(value);
  return has_any({"iter", "sweeps", "error"}) || name == "steps" || name == "failed_checks";
}

/// The library runs the timed loop as often as its speed suggests, and a counter may sum over it.
bool sums_over_the_loop(const CounterVerdict& c, double baseline_loops, double candidate_loops) {
  if (baseline_loops == candidate_loops || is_close(c.baseline, c.candidate)) return false;
  if (is_close(c.baseline / baseline_loops, c.candidate / candidate_loops)) return true;
  // Any count may happen to be a multiple of a few loops.
  return std::min(baseline_loops, candidate_loops) >= 10 && c.baseline > 0 &&
         std::fmod(c.baseline, baseline_loops) == 0 && std::fmod(c.candidate, candidate_loops) == 0;
}

bool is_worse(const CounterVerdict& c) {
  if (is_close(c.baseline, c.candidate)) return false;
  double allowed = c.tolerance * std::abs(c.baseline);
  if (c.counter == "density_error") allowed = std::max(allowed, density_resolution);
  // A step's few iterations can tip by one.
  if (c.counter == "solver_iterations" && c.name.starts_with("step/") && c.tolerance > 0) {
    allowed = std::max(allowed, 1.0);
  }
  const double rise = c.candidate - c.baseline;
  return std::isnan(c.candidate) || (c.counter == "pairs" ? std::abs(rise) : rise) > allowed;
}

}  // namespace

void gate_counters(const Measured& baseline, const Measured& candidate,
                   const RegressSettings& settings, Results& results) {
  const bool rounds_alike = baseline.arithmetic == candidate.arithmetic;
  for (const auto& [counter, before] : baseline.counters) {
    if (settings.exact ? std::count(settings.exact->begin(), settings.exact->end(), counter) == 0
                       : !looks_noise_free(counter, before[0])) {
      continue;
    }
    const auto after = candidate.counters.find(counter);
    if (after == candidate.counters.end()) {
      results.warnings.push_back(
          fmt::format("{}: the candidate no longer reports {}", baseline.name, counter));
      continue;
    }
    if (!is_constant(before)) {
      results.warnings.push_back(fmt::format(
          "{}: {} varies between repetitions, so it is not gated", baseline.name, counter));
      continue;
    }
    // A candidate that varies is worse only if even its best is.
    CounterVerdict verdict{baseline.name, counter, before[0],
                           *std::min_element(after->second.begin(), after->second.end())};
    if (sums_over_the_loop(verdict, baseline.loop_iterations, candidate.loop_iterations)) {
      verdict.baseline /= baseline.loop_iterations;
      verdict.candidate /= candidate.loop_iterations;
    }
    verdict.tolerance = settings.counter_tolerance.value_or(
        rounds_alike || counter == "failed_checks" ? 0 : other_arithmetic_tolerance);
    verdict.worse = is_worse(verdict);
    results.regression->counters.push_back(verdict);
  }
}

void require_named_counters(const RegressSettings& settings, const Regression& regression) {
  for (const std::string& name : settings.exact.value_or(std::vector<std::string>{})) {
    const auto is_it = [&](const CounterVerdict& verdict) { return verdict.counter == name; };
    if (std::none_of(regression.counters.begin(), regression.counters.end(), is_it)) {
      throw InputError("--exact names '" + name +
                       "', but no benchmark has such a counter, free of noise, on both sides");
    }
  }
}

}  // namespace sphbench
