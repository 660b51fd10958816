// A square full of fluid under a sliding lid: Ghia, Ghia and Shin 1982, J. Comput. Phys. 48, tables
// I and II. Their figures are as JAX-SPH and PySPH hold them, not from the paper itself.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/terms/viscosity.hpp"
#include "verification/inference/least_squares.hpp"
#include "verification/judges/flows/tank_of_fluid.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

using Stations = std::array<double, 15>;

/// Over the side: y on the upright centre line, where u is given, and x on the level one, for v.
// clang-format off
constexpr std::array<Stations, 2> ghia_stations{{
    {0.0547, 0.0625, 0.0703, 0.1016, 0.1719, 0.2813, 0.4531, 0.5,
     0.6172, 0.7344, 0.8516, 0.9531, 0.9609, 0.9688, 0.9766},
    {0.0625, 0.0703, 0.0781, 0.0938, 0.1563, 0.2266, 0.2344, 0.5,
     0.8047, 0.8594, 0.9063, 0.9453, 0.9531, 0.9609, 0.9688}}};

struct GhiaTable {
  double reynolds;
  /// For a weakly compressible solver. The others get twice as much.
  double limit;
  /// u and v, over the lid's speed.
  std::array<Stations, 2> velocity;
};

constexpr std::array<GhiaTable, 2> ghia_tables{{
    {100, 0.02,
     {{{-0.03717, -0.04192, -0.04775, -0.06434, -0.10150, -0.15662, -0.21090, -0.20581,
        -0.13641, 0.00332, 0.23151, 0.68717, 0.73722, 0.78871, 0.84123},
       {0.09233, 0.10091, 0.10890, 0.12317, 0.16077, 0.17507, 0.17527, 0.05454,
        -0.24533, -0.22445, -0.16914, -0.10313, -0.08864, -0.07391, -0.05906}}}},
    {1000, 0.05,
     {{{-0.18109, -0.20196, -0.22220, -0.29730, -0.38289, -0.27805, -0.10648, -0.06080,
        0.05702, 0.18719, 0.33304, 0.46604, 0.51117, 0.57492, 0.65928},
       {0.27485, 0.29012, 0.30353, 0.32627, 0.37095, 0.33075, 0.32235, 0.02526,
        -0.31966, -0.42665, -0.51550, -0.39188, -0.33714, -0.27669, -0.21388}}}}}};
// clang-format on

constexpr std::array centre_line_series{series::u_profile, series::v_profile};
constexpr double averaged_share_of_run = 0.25;
constexpr std::size_t lid_face = 3;

double cavity_reynolds(const Scene& scene) {
  return scene.sliding_walls[lid_face].x * scene.tank->size().x / kinematic_viscosity(scene);
}

/// Null if there is none. A tank that was rounded to whole spacings still has its table.
const GhiaTable* ghia_table_for(const Scene& scene) {
  const double slack = 0.01 + scene.conventions.spacing / (2 * scene.tank->size().x);
  for (const GhiaTable& table : ghia_tables) {
    if (std::abs(table.reynolds / cavity_reynolds(scene) - 1) <= slack) return &table;
  }
  return nullptr;
}

/// One component of the velocity, from a quadratic fitted to the particles within three spacings.
/// A kernel's mean would be off by several percent under the lid, where it is one-sided. NaN in a
/// hole.
double fitted_velocity(const Particles& particles, const Vec3d& at, int axis, double spacing) {
  constexpr std::size_t terms = 6;
  const auto offset_of = [&](std::size_t i) {
    return (particles.position[i] - at) / (3 * spacing);
  };
  struct Neighbour {
    Vec3d offset;
    double velocity;
  };
  std::vector<Neighbour> near;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (dot(offset_of(i), offset_of(i)) < 1)
      near.push_back({offset_of(i), particles.velocity[i][axis]});
  }
  near = particles.ranks().gather(std::move(near));
  if (near.size() < terms) return NAN;
  LinearSystem system(near.size(), 1, terms);
  std::vector<double> weights(near.size());
  for (std::size_t k = 0; k < near.size(); ++k) {
    const Vec3d r = near[k].offset;
    const std::array<double, terms> powers{1, r.x, r.y, r.x * r.x, r.x * r.y, r.y * r.y};
    std::copy(powers.begin(), powers.end(), system.row(k, 0).begin());
    system.right(k, 0) = near[k].velocity;
    weights[k] = std::pow(1 - dot(r, r), 2);
  }
  return system.solve(weights)[0];
}

class LidDrivenCavity final : public Judge {
 public:
  LidDrivenCavity() : Judge({.needs_tank = true}) {}

  void finish(Scene& scene) const override {
    require_plain_tank(scene);
    const Vec3<std::size_t> count = scene.blocks[0].count;
    require_for_judge(scene,
                      scene.conventions.dim == 2 && fills_tank(scene, 1) && count.x == count.y &&
                          !scene.period().any(),
                      "a full, square tank in 2D, with four walls");
    decltype(scene.sliding_walls) only_lid{};
    only_lid[lid_face] = scene.sliding_walls[lid_face];
    require_for_judge(scene, scene.sliding_walls == only_lid && only_lid[lid_face].x > 0,
                      "the wall +y to slide towards +x, and no other");
    require_for_judge(
        scene, ghia_table_for(scene) != nullptr,
        fmt::format("a Reynolds number of 100 or 1000, but the lid's speed times the side over the "
                    "viscosity is {:.4g}",
                    cavity_reynolds(scene)));
  }

  Sample measure(const Scene& scene, const Particles& particles) const override {
    Sample sample;
    for (const std::size_t line : {0U, 1U}) {
      const int axis = static_cast<int>(line);
      for (std::size_t k = 0; k < ghia_stations[line].size(); ++k) {
        Vec3d share{0.5, 0.5, 0.5};
        share[1 - axis] = ghia_stations[line][k];
        const Vec3d at = scene.tank->low + each_times(share, scene.tank->size());
        sample[point_series(centre_line_series[line], k)] =
            fitted_velocity(particles, at, axis, scene.conventions.spacing) /
            scene.sliding_walls[lid_face].x;
      }
    }
    return sample;
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const GhiaTable* table = ghia_table_for(scene);
    const GhiaTable& ghia = table != nullptr ? *table : ghia_tables[0];
    const bool is_judged = table != nullptr && !std::isnan(end_time_of(scene, run));
    const double from = is_judged ? (1 - averaged_share_of_run) * scene.duration : HUGE_VAL;
    std::vector<double> all_errors;
    run.charts.clear();
    for (const std::size_t line : {0U, 1U}) {
      Line own{run.label(), run.solver, "both"};
      Line published{"Ghia et al.", "", "hollow"};
      std::vector<double> errors;
      for (std::size_t k = 0; k < ghia_stations[line].size(); ++k) {
        own.add(ghia_stations[line][k],
                mean(samples_from(run.series, point_series(centre_line_series[line], k), from)));
        published.add(ghia_stations[line][k], ghia.velocity[line][k]);
        errors.push_back(std::abs(own.y.back() - published.y.back()));
      }
      const std::string name = line == 0 ? "u" : "v";
      run.checks.push_back({"centre-line-" + name, highest(errors),
                            (is_weakly_compressible(run) ? 1 : 2) * ghia.limit, "fraction"});
      all_errors.insert(all_errors.end(), errors.begin(), errors.end());
      if (!is_judged) continue;
      run.charts.push_back(
          {fmt::format("{} centre line at Re {}", line == 0 ? "Upright" : "Level", ghia.reynolds),
           line == 0 ? "y / L" : "x / L",
           name + " / U",
           false,
           false,
           {own, published}});
    }
    run.measurements["theory-error"] = root_mean_square(all_errors);
  }
};

}  // namespace

const Judge& lid_driven_cavity_judge() {
  static const LidDrivenCavity judge{};
  return judge;
}

}  // namespace sphbench
