// A dam break against a wall with pressure sensors (Lobovsky et al. 2014, J. Fluids Struct. 48).
// Time is T = t sqrt(g / H) and pressure P = p / (rho g H). The measured figures are from the
// record that AQUAgpusph distributes, not from the paper itself.

#include <array>
#include <cmath>

#include "verification/judges/judge.hpp"
#include "verification/probes/impulse.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

struct Sensor {
  const char* name;
  double height;
  /// The mean P after the impact: in TrixiParticles.jl's finest 2D run, and in the experiment.
  double converged, measured;
};

constexpr std::array wall_sensors{Sensor{"P1", 0.003, 0.91, 0.70}, Sensor{"P2", 0.015, 0.87, 0.59},
                                  Sensor{"P3", 0.030, 0.78, 0.53}, Sensor{"P4", 0.080, 0.40, 0.67}};
// The experiment's, so that a scene with other physics is not scaled back onto it.
constexpr double dam_height = 0.3, lab_gravity = 9.81;
constexpr double mean_from = 3.5, mean_to = 5.5;
constexpr double wetted_level = 0.2, measured_arrival_time = 2.45;

class Lobovsky final : public Judge {
 public:
  Lobovsky() : Judge({.needs_tank = true, .studies_pressure = true, .samples = 250}) {}

  std::vector<Probe> sensors(const Scene& scene) const override {
    const Box& tank = *scene.tank;
    std::vector<Probe> all;
    all.reserve(wall_sensors.size());
    for (const Sensor& sensor : wall_sensors) {
      all.push_back({sensor.name,
                     ProbeKind::pressure,
                     {tank.high.x, tank.low.y + sensor.height, tank.centre().z}});
    }
    return all;
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const double rate = std::sqrt(lab_gravity / dam_height);
    const double head = scene.conventions.rest_density * lab_gravity * dam_height;
    const double arrival = rate * time_of_reaching(run.series, "P1", wetted_level * head);
    run.checks.push_back({"arrival", std::abs(arrival - measured_arrival_time), 0.1, ""});
    run.measurements["arrival-time"] = arrival;
    run.units["arrival-time"] = "";
    std::vector<double> errors;
    for (const Sensor& sensor : wall_sensors) {
      const std::string name = sensor.name;
      const double level = impulse_of(run.series, name, mean_from / rate, mean_to / rate) * rate /
                           (mean_to - mean_from) / head;
      errors.push_back(std::abs(level / sensor.converged - 1));
      run.checks.push_back({"mean-of-" + name, errors.back(), 0.15, "fraction"});
      run.measurements["level-of-" + name] = level;
      run.units["level-of-" + name] = "";
      const std::vector<double> window{mean_from, mean_to};
      run.charts.push_back(
          {"Sensor " + name,
           "t sqrt(g / H)",
           "p / (rho g H)",
           false,
           false,
           {line_of(run, name, rate, 1 / head),
            {"converged 2D mean", "", "dashes", window, {sensor.converged, sensor.converged}},
            {"measured mean", "", "hollow", window, {sensor.measured, sensor.measured}}}});
    }
    run.measurements["theory-error"] = root_mean_square(errors);
  }
};

}  // namespace

const Judge& lobovsky_judge() {
  static const Lobovsky judge{};
  return judge;
}

}  // namespace sphbench
