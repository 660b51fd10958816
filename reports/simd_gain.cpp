#include "reports/simd_gain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/grid.hpp"

namespace sphbench {
namespace {

std::vector<double> sorted_factors(const Results& results, const std::string& kind) {
  std::vector<double> factors;
  for (const SimdGain& gain : largest_simd_gains(results, kind)) factors.push_back(gain.factor());
  std::ranges::sort(factors);
  return factors;
}

}  // namespace

std::vector<SimdGain> simd_gains(const Results& results, const Timing& like) {
  std::vector<std::string> subjects;
  std::vector<SimdGain> gains;
  for (const Timing& t : results.timings) {
    if (t.kind != like.kind || t.particles != like.particles || t.threads != like.threads) continue;
    const std::size_t place = position_of(subjects, t.subject);
    if (place == gains.size()) gains.push_back({t.subject, "", NAN, HUGE_VAL});
    SimdGain& gain = gains[place];
    const double ns = t.figures.at("ns_per_particle");
    if (t.backend == "scalar") {
      gain.scalar_ns = ns;
    } else if (t.backend != "reference" && t.backend != "port" && ns < gain.simd_ns) {
      gain.simd_ns = ns;
      gain.backend = t.backend;
    }
  }
  std::erase_if(gains, [](const SimdGain& gain) {
    return gain.backend.empty() || !std::isfinite(gain.factor());
  });
  return gains;
}

std::vector<SimdGain> largest_simd_gains(const Results& results, const std::string& kind) {
  const Timing* largest = nullptr;
  for (const Timing& timing : results.timings) {
    if (timing.kind == kind && (largest == nullptr || timing.particles > largest->particles))
      largest = &timing;
  }
  return largest == nullptr ? std::vector<SimdGain>() : simd_gains(results, *largest);
}

std::string simd_line(const Results& results) {
  const std::vector<double> steps = sorted_factors(results, "step");
  const std::vector<double> passes = sorted_factors(results, "pass");
  std::string gains;
  if (!steps.empty()) gains = fmt::format("a step {:.1f}x", steps.front());
  if (steps.size() > 1) gains += fmt::format(" to {:.1f}x", steps.back());
  if (!passes.empty()) {
    gains += fmt::format("{}the median pass {:.1f}x", steps.empty() ? "" : " and ",
                         passes[passes.size() / 2]);
  }
  return gains.empty() ? "" : "SIMD makes " + gains + " as fast as scalar.";
}

}  // namespace sphbench
