// A block of water that collapses along a tank and strikes the far wall. At 100,000 particles it
// has the count and the radius of Ihmsen et al. 2014, figure 5.

#include <cmath>

#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"
#include "verification/surfaces/surface_view.hpp"

namespace sphbench {
namespace {

constexpr double height = 2.5;
// Just before the front reaches the far wall.
constexpr double front_time = 0.7;
constexpr int comparison_times = 40;

/// The furthest that one run's series strays from the median of all runs, up to a time.
double distance_from_median(const RunRecord& run, std::span<const RunRecord> runs,
                            const std::string& name, double until) {
  std::vector<double> distances;
  for (int k = 0; k < comparison_times; ++k) {
    const double time = until * k / comparison_times;
    std::vector<double> values;
    for (const RunRecord& other : runs) {
      const double value = value_at(other.series, name, time);
      // Of two runs the median would be one of them, so each is set against the other.
      if (!std::isnan(value) && (runs.size() > 2 || &other != &run)) values.push_back(value);
    }
    distances.push_back(std::abs(value_at(run.series, name, time) - percentile(values, 0.5)));
  }
  return highest(distances);
}

class BreakingDam final : public Judge {
 public:
  BreakingDam() : Judge({.needs_tank = true, .compares_solvers = true}) {}

  // A percentile, so that a few drops ahead of the flow do not count as its front.
  Sample measure(const Scene& /*scene*/, const Particles& particles) const override {
    return {
        {series::front.name, percentile({particles.position.x.begin(), particles.position.x.end()},
                                        0.99, particles.ranks())}};
  }

  void check(const Scene& /*scene*/, RunRecord& run) const override {
    const std::vector<double> volume = samples_from(run.series, series::volume.name, 0);
    const std::vector<double> energy = samples_from(run.series, series::energy.name, 0);
    run.checks.insert(run.checks.end(),
                      {{"volume", largest_deviation(volume, first(volume)), 0.05, "fraction"},
                       {"energy-gain", highest(energy) / first(energy) - 1, 0.01, "fraction"}});
  }

  void check_mesh(const Scene& scene, RunRecord& run) const override {
    const double cells = static_cast<double>(run.particles) * scene.conventions.cell_volume();
    run.checks.push_back(
        Check{"mesh-volume", largest_deviation(mesh_volumes(run, 0), cells), 0.1, "fraction"}
            .as_guard());
  }

  void compare_solvers(const Scene& scene, std::span<RunRecord> runs) const override {
    for (RunRecord& run : runs) {
      const double front = distance_from_median(run, runs, series::front.name, front_time);
      const double centre =
          std::hypot(distance_from_median(run, runs, series::centre_x.name, scene.duration),
                     distance_from_median(run, runs, series::centre_y.name, scene.duration));
      run.checks.insert(run.checks.end(),
                        {{"front-agreement", front / height, 0.05, "fraction"},
                         {"centre-agreement", centre / height, 0.05, "fraction"}});
    }
  }
};

}  // namespace

const Judge& breaking_dam_judge() {
  static const BreakingDam judge{};
  return judge;
}

}  // namespace sphbench
