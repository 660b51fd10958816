// Turek and Hron's beam CSM3, let go from rest under gravity. The figures are those of the
// reference record that TrixiParticles.jl keeps.

#include <algorithm>
#include <cmath>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

// In Hz, and the tip's lowest point in metres.
constexpr double reference_frequency = 1.0948, reference_dip = 0.06409 + 0.06564;
// The dip goes as one over the squared frequency, and so gets twice its limit.
constexpr double frequency_limit = 0.03, dip_limit = 0.06;

/// When the line falls through `level`, each time.
std::vector<double> times_of_falling(const Line& line, double level) {
  std::vector<double> times;
  for (std::size_t k = 1; k < line.x.size(); ++k) {
    if (line.y[k - 1] <= level || line.y[k] > level) continue;
    times.push_back(
        std::lerp(line.x[k - 1], line.x[k], (line.y[k - 1] - level) / (line.y[k - 1] - line.y[k])));
  }
  return times;
}

class Cantilever final : public Judge {
 public:
  Cantilever() : Judge({.samples = 200}) {}

  Sample measure(const Scene& scene, const Particles& particles) const override {
    if (!particles.matter) return {{series::tip.name, NAN}};
    const VectorField<double>& first = particles.matter->first_position;
    const double end = bounds_of(first).high.x - scene.conventions.spacing / 2;
    std::vector<double> moves;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      if (first.x[i] > end) moves.push_back(particles.position.y[i] - first.y[i]);
    }
    return {{series::tip.name, mean(moves)}};
  }

  // The tip is fastest half way down, so the higher modes shift those times least.
  void check(const Scene& scene, RunRecord& run) const override {
    const Line tip = line_of(run, series::tip.name);
    const double dip = -lowest(tip.y);
    const std::vector<double> times = times_of_falling(tip, -dip / 2);
    const double frequency =
        times.size() > 1 ? static_cast<double>(times.size() - 1) / (times.back() - times[0]) : NAN;
    const double error = std::abs(frequency / reference_frequency - 1);
    run.checks.push_back({"frequency", error, frequency_limit, "fraction"});
    run.checks.push_back({"dip", std::abs(dip / reference_dip - 1), dip_limit, "fraction"});
    run.measurements[theory_error_name] = error;
    run.measurements["frequency-found"] = frequency;
    run.units["frequency-found"] = "Hz";
    const Line reference{
        "reference's lowest", "", "dashes", {0, scene.duration}, {-reference_dip, -reference_dip}};
    run.charts = {{"Tip", "time (s)", "vertical move (m)", false, false, {tip, reference}}};
  }
};

}  // namespace

const Judge& cantilever_judge() {
  static const Cantilever judge{};
  return judge;
}

}  // namespace sphbench
