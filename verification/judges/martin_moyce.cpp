// A column twice as high as wide that collapses on a dry floor: Martin and Moyce 1952, Phil. Trans.
// R. Soc. A 244. Their figures are as digitised in the Ocellaris solver, not from the paper itself.

#include <algorithm>
#include <array>
#include <cmath>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

constexpr double base = 0.05715, gravity = 9.81;
constexpr double max_shift = 0.25, shift_step = 0.005;

struct Point {
  double time, value;
};

/// T = t sqrt(2 g / a) against Z, the front's distance from the back wall over a.
constexpr std::array<Point, 15> fronts{{{0.41, 1.11},
                                        {0.84, 1.22},
                                        {1.19, 1.44},
                                        {1.43, 1.67},
                                        {1.63, 1.89},
                                        {1.83, 2.11},
                                        {1.98, 2.33},
                                        {2.20, 2.56},
                                        {2.32, 2.78},
                                        {2.51, 3.00},
                                        {2.65, 3.22},
                                        {2.83, 3.44},
                                        {2.98, 3.67},
                                        {3.11, 3.89},
                                        {3.33, 4.11}}};
/// tau = t sqrt(g / a) against H, the height at the back wall over 2 a.
constexpr std::array<Point, 12> column_heights{{{0.56, 0.94},
                                                {0.77, 0.89},
                                                {0.93, 0.83},
                                                {1.08, 0.78},
                                                {1.28, 0.72},
                                                {1.46, 0.67},
                                                {1.66, 0.61},
                                                {1.84, 0.56},
                                                {2.00, 0.50},
                                                {2.21, 0.44},
                                                {2.45, 0.39},
                                                {2.70, 0.33}}};

double front_rate() {
  return std::sqrt(2 * gravity / base);
}

double height_rate() {
  return std::sqrt(gravity / base);
}

/// The far edge of what hangs together with the lowest value. Drops beyond a gap do not count.
double connected_extent(std::vector<double> values, const Conventions& c) {
  if (values.empty()) return 0;
  std::sort(values.begin(), values.end());
  const auto gap = std::adjacent_find(values.begin(), values.end(),
                                      [&](double a, double b) { return b - a > c.support; });
  return (gap == values.end() ? values.back() : *gap) + c.spacing / 2;
}

/// Relative, at each measured time, with the run delayed by `shift` in T.
std::vector<double> front_errors(const RunRecord& run, double shift) {
  std::vector<double> errors;
  errors.reserve(fronts.size());
  for (const Point& point : fronts) {
    const double front =
        value_at(run.series, series::toe.name, (point.time - shift) / front_rate()) / base;
    errors.push_back(std::abs(front / point.value - 1));
  }
  return errors;
}

double front_error(const RunRecord& run, double shift) {
  return root_mean_square(front_errors(run, shift));
}

/// A simulation is released at once, and so leads an experiment whose gate takes time to open.
double best_shift(const RunRecord& run) {
  double best = 0;
  for (int k = 1; k <= std::lround(max_shift / shift_step); ++k) {
    if (front_error(run, k * shift_step) < front_error(run, best)) best = k * shift_step;
  }
  return best;
}

void apply_shift(RunRecord& run, double shift) {
  std::erase_if(run.checks, [](const Check& check) { return check.name.ends_with("-shifted"); });
  run.checks.push_back({"front-rms-shifted", front_error(run, shift), 0.05, "fraction"});
  run.checks.push_back(
      {"front-worst-shifted", highest(front_errors(run, shift)), 0.05, "fraction"});
  run.measurements["front-worst-point"] = highest(front_errors(run, 0));
  run.measurements["front-worst-point-shifted"] = highest(front_errors(run, shift));
  run.measurements["time-shift"] = shift;
  run.units["time-shift"] = "";
}

Line measured(std::span<const Point> points) {
  Line line{"Martin and Moyce", "", "hollow"};
  for (const Point& point : points) line.add(point.time, point.value);
  return line;
}

class MartinMoyce final : public Judge {
 public:
  MartinMoyce() : Judge({.needs_tank = true, .compares_solvers = true}) {}

  Sample measure(const Scene& scene, const Particles& particles) const override {
    const Conventions& c = scene.conventions;
    std::vector<double> on_floor;
    std::vector<double> at_wall;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Vec3d x = particles.position[i];
      if (x.y < c.support) on_floor.push_back(x.x);
      if (x.x < c.support) at_wall.push_back(x.y);
    }
    return {{series::toe.name, connected_extent(particles.ranks().gather(on_floor), c)},
            {series::column.name, connected_extent(particles.ranks().gather(at_wall), c)}};
  }

  void check(const Scene& /*scene*/, RunRecord& run) const override {
    std::vector<double> errors;
    errors.reserve(column_heights.size());
    for (const Point& point : column_heights) {
      errors.push_back(std::abs(
          value_at(run.series, series::column.name, point.time / height_rate()) / (2 * base) -
          point.value));
    }
    run.checks.insert(run.checks.end(),
                      {{"column-height", highest(errors), 0.055, "fraction"},
                       {"front-rms", front_error(run, 0), 0.15, "fraction"},
                       {"front-worst", highest(front_errors(run, 0)), 0.15, "fraction"}});
    const double shift = best_shift(run);
    apply_shift(run, shift);
    // At the run's own shift, so that it does not depend on which other solvers ran.
    run.measurements[theory_error_name] = front_error(run, shift);
    run.charts = {
        {"Front, unshifted",
         "T = t sqrt(2 g / a)",
         "distance from the back wall / a",
         false,
         false,
         {line_of(run, series::toe.name, front_rate(), 1 / base), measured(fronts)}},
        {"Column",
         "t sqrt(g / a)",
         "height / 2 a",
         false,
         false,
         {line_of(run, series::column.name, height_rate(), 0.5 / base), measured(column_heights)}}};
  }

  /// One gate delayed them all, so all get one shift.
  void compare_solvers(const Scene& /*scene*/, std::span<RunRecord> runs) const override {
    std::vector<double> shifts(runs.size());
    std::transform(runs.begin(), runs.end(), shifts.begin(), best_shift);
    for (RunRecord& run : runs) apply_shift(run, percentile(shifts, 0.5));
  }
};

}  // namespace

const Judge& martin_moyce_judge() {
  static const MartinMoyce judge{};
  return judge;
}

}  // namespace sphbench
