// A weightless disc whose velocity (-A x, A y) draws it into an ellipse of the same area (Monaghan
// 1994). The flow stays linear, so the semi-axes follow from the conservation of energy.

#include <cmath>
#include <utility>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

// The radius is 1 m. At the end the long axis is 3.8 times the short one.
constexpr double strain_rate = 100, end_time = 0.0076;
constexpr int judged_times = 20;

/// The long semi-axis b. The short one is 1 / b, and the squares of their rates keep their sum.
double exact_semi_axis(double time) {
  constexpr int steps = 200;
  const auto rate = [](double b) { return strain_rate * std::sqrt(2 / (1 + std::pow(b, -4))); };
  double b = 1;
  for (int step = 0; step < steps; ++step) b += time / steps * rate(b + time / steps / 2 * rate(b));
  return b;
}

class EllipticalDrop final : public Judge {
 public:
  EllipticalDrop() : Judge({.refines = true}) {}

  // A uniform ellipse's semi-axis is twice the root mean square of that coordinate.
  Sample measure(const Scene& /*scene*/, const Particles& particles) const override {
    const VectorField<double>& x = particles.position;
    return {{series::short_axis.name,
             2 * root_mean_square({x.x.begin(), x.x.end()}, particles.ranks())},
            {series::long_axis.name,
             2 * root_mean_square({x.y.begin(), x.y.end()}, particles.ranks())}};
  }

  void check(const Scene& /*scene*/, RunRecord& run) const override {
    // The lattice's disc is a little larger or smaller than 1 m, and the flow scales with it.
    const double radius = value_at(run.series, series::long_axis.name, 0);
    Chart chart{"Semi-axes", "time (ms)", "length / initial radius"};
    std::vector<double> errors;
    for (const int power : {1, -1}) {
      const char* axis = power > 0 ? series::long_axis.name : series::short_axis.name;
      chart.lines.push_back(line_of(run, axis, 1000, 1 / radius));
      Line& exact = chart.lines.emplace_back(Line{"exact", "", "hollow"});
      for (int k = 1; k <= judged_times; ++k) {
        // Just short of the end, which a run may miss by a rounding.
        const double time = 0.999 * end_time * k / judged_times;
        exact.add(1000 * time, std::pow(exact_semi_axis(time), power));
        errors.push_back(std::abs(value_at(run.series, axis, time) / radius / exact.y.back() - 1));
      }
    }
    run.checks.push_back({"semi-axes", root_mean_square(errors), 0.03, "fraction"});
    run.checks.push_back({"semi-axes-worst", highest(errors), 0.03, "fraction"});
    run.measurements[theory_error_name] = root_mean_square(errors);
    run.measurements["semi-axes-worst-point"] = highest(errors);
    run.charts = {chart};
  }

  void check_refinement(std::span<const RunRecord> coarser, RunRecord& run) const override {
    Line line{run.label(), run.solver, "both"};
    for (const RunRecord* level : {&coarser[0], &coarser[1], &std::as_const(run)}) {
      line.add(level->spacing, 100 * find_named(level->checks, "semi-axes", "check").value);
    }
    run.measurements["semi-axes-at-4x-spacing"] = line.y[0] / 100;
    run.measurements["semi-axes-at-2x-spacing"] = line.y[1] / 100;
    run.measurements["observed-order"] = fitted_exponent(line.x, line.y);
    run.units["observed-order"] = "";
    run.checks.push_back({"refinement", line.y[2] / line.y[0], 0.5, ""});
    run.charts.push_back(
        {"Convergence", "spacing (m)", "RMS error of the semi-axes (%)", true, true, {line}});
  }
};

}  // namespace

const Judge& elliptical_drop_judge() {
  static const EllipticalDrop judge{};
  return judge;
}

}  // namespace sphbench
