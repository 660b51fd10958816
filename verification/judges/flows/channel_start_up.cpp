// Poiseuille's and Couette's flows, as they start from rest between two walls.

#include <algorithm>
#include <cmath>

#include "solvers/terms/viscosity.hpp"
#include "verification/judges/flows/channel_flow.hpp"
#include "verification/judges/flows/tank_of_fluid.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

// Of the diffusion time. Before it, at 30 across, a wall's layer is thinner than 1.4 supports.
constexpr double first_judged_diffusion = 0.02;
constexpr std::size_t most_drawn_heights = 15;

std::size_t layers_across(const Scene& scene) {
  return static_cast<std::size_t>(
      std::max(std::round(scene.tank->size().y / scene.conventions.spacing), 1.0));
}

double middle_of_slab(std::size_t slab, std::size_t slabs) {
  return (static_cast<double>(slab) + 0.5) / static_cast<double>(slabs);
}

/// The mean in each of some slabs of equal thickness. One without particles gets 0.
std::vector<Vec3d> slab_means(const std::vector<double>& heights, const std::vector<Vec3d>& values,
                              std::size_t slabs, Communicator& ranks) {
  std::vector<std::vector<Vec3d>> in_slab(slabs);
  const auto all = static_cast<double>(slabs);
  for (std::size_t i = 0; i < heights.size(); ++i) {
    const auto slab = static_cast<std::size_t>(std::fmin(std::fmax(all * heights[i], 0), all - 1));
    in_slab[slab].push_back(values[i]);
  }
  std::vector<Vec3d> means;
  for (const std::vector<Vec3d>& own : in_slab) {
    const Vec3d sum = vector_sum_of(
        own.size(), [&](std::size_t k) { return own[k]; }, ranks);
    means.push_back(sum / std::max(static_cast<double>(ranks.sum(own.size())), 1.0));
  }
  return means;
}

Chart start_up_chart(const Scene& scene, const RunRecord& run) {
  constexpr int curve_points = 60;
  const ChannelFlow exact(scene);
  const Vec3d top = exact.top_velocity();
  const std::size_t slabs = std::min(layers_across(scene), most_drawn_heights);
  Chart chart{"Profiles at 5, 12, 25, 50 and 100% of the run", "height / H", "velocity / U"};
  for (const double share : {0.05, 0.12, 0.25, 0.5, 1.0}) {
    const double time = share * end_time_of(scene, run);
    if (std::isnan(time)) break;
    Line points{run.label(), run.solver, "points"};
    for (std::size_t k = 0; k < slabs; ++k) {
      points.add(middle_of_slab(k, slabs),
                 value_at(run.series, point_series(series::u_profile, k), time));
    }
    // A report tells curves of one name apart by their first point, so that is not on a wall.
    Line curve{"exact", "", "line"};
    for (int k = 0; k < curve_points; ++k) {
      const double height = (k + 0.5) / curve_points;
      curve.add(height, dot(exact.velocity(height, share * scene.duration), top) / dot(top, top));
    }
    chart.lines.insert(chart.lines.end(), {points, curve});
  }
  return chart;
}

class ChannelStartUp final : public Judge {
 public:
  ChannelStartUp() : Judge({.needs_tank = true}) {}

  void finish(Scene& scene) const override {
    require_plain_tank(scene);
    require_for_judge(scene, fills_tank(scene, 1), "a full tank");
    require_for_judge(scene, scene.periodic[0] && !scene.periodic[1],
                      "a tank that is periodic along x, and not along y");
    require_for_judge(scene, scene.has_friction() && kinematic_viscosity(scene) > 0,
                      "no_slip and a viscosity");
    require_for_judge(scene, length(ChannelFlow(scene).top_velocity()) > 0,
                      "gravity along the channel, or a floor or lid that slides");
    repeat_along(scene, 0);
    repeat_along(scene, 2);
  }

  Sample measure(const Scene& scene, const Particles& particles) const override {
    const ChannelFlow exact(scene);
    const Vec3d top = exact.top_velocity();
    std::vector<double> heights(particles.size());
    std::vector<Vec3d> errors(particles.size());
    std::vector<double> sizes(particles.size());
    for (std::size_t i = 0; i < particles.size(); ++i) {
      heights[i] = (particles.position.y[i] - scene.tank->low.y) / scene.tank->size().y;
      errors[i] =
          (particles.velocity[i] - exact.velocity(heights[i], particles.time)) / length(top);
      sizes[i] = length(errors[i]);
    }
    Sample sample{{series::velocity_error.name, root_mean_square(sizes, particles.ranks())}};
    sizes.clear();
    for (const Vec3d& error : slab_means(heights, errors, layers_across(scene), particles.ranks()))
      sizes.push_back(length(error));
    sample[series::profile_error.name] = highest(sizes);

    // A slab's particles need not centre on its middle, so their error is carried there.
    const std::size_t slabs = std::min(layers_across(scene), most_drawn_heights);
    const std::vector<Vec3d> drawn = slab_means(heights, errors, slabs, particles.ranks());
    for (std::size_t k = 0; k < slabs; ++k) {
      const Vec3d v = exact.velocity(middle_of_slab(k, slabs), particles.time) / length(top);
      sample[point_series(series::u_profile, k)] = dot(v + drawn[k], top) / length(top);
    }
    return sample;
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const double from = std::isnan(end_time_of(scene, run))
                            ? HUGE_VAL
                            : first_judged_diffusion * ChannelFlow(scene).diffusion_time();
    run.checks.push_back({"profile",
                          highest(samples_from(run.series, series::profile_error.name, from)),
                          is_weakly_compressible(run) ? 0.01 : 0.02, "fraction"});
    run.measurements["theory-error"] =
        root_mean_square(samples_from(run.series, series::velocity_error.name, from));
    run.charts = {start_up_chart(scene, run)};
  }
};

}  // namespace

const Judge& channel_start_up_judge() {
  static const ChannelStartUp judge{};
  return judge;
}

}  // namespace sphbench
