// Still water in a tank: p = rho g (H - y) at the walls too, and rho g H^2 / 2 on a side.

#include <algorithm>
#include <cmath>

#include "io/scenes/cell_keys.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/judges/judge.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

constexpr const char *floor_sensor = "floor", *side_sensor = "side", *side_gauge = "side-force";

double depth_of(const Scene& scene) {
  return filled_size(scene.blocks[0], scene.conventions).y;
}

class HydrostaticTank final : public Judge {
 public:
  HydrostaticTank() : Judge({.needs_tank = true, .studies_pressure = true}) {}

  /// In the middle of the floor and half way up the side at low x, and on the whole of that side.
  std::vector<Probe> sensors(const Scene& scene) const override {
    const Box& tank = *scene.tank;
    const Vec3d middle = tank.centre();
    const double skin = scene.conventions.spacing / 4;
    const Box side{tank.low - Vec3d{skin, skin, skin},
                   {tank.low.x + skin, tank.high.y + skin, tank.high.z + skin}};
    std::vector<Probe> all{{floor_sensor, ProbeKind::pressure, {middle.x, tank.low.y, middle.z}},
                           {side_sensor,
                            ProbeKind::pressure,
                            {tank.low.x, tank.low.y + depth_of(scene) / 2, middle.z}}};
    all.push_back({.name = side_gauge, .kind = ProbeKind::force, .region = side, .axis = 0});
    return all;
  }

  void check(const Scene& scene, RunRecord& run) const override {
    const double depth = depth_of(scene);
    const double at_floor = -scene.conventions.rest_density * scene.gravity.y * depth;
    const double width = scene.conventions.dim == 3 ? scene.tank->size().z : 1;
    const double on_side = -at_floor * depth / 2 * width;
    const auto settled = [&](const char* name) {
      return mean(samples_from(run.series, name, scene.settle_time));
    };
    const double pressure = highest({std::abs(settled(floor_sensor) / at_floor - 1),
                                     std::abs(settled(side_sensor) / (at_floor / 2) - 1)});
    // Twice the height of the centre of mass, which no single particle at the surface disturbs.
    const double height =
        std::abs(2 * (settled(series::centre_y.name) - scene.tank->low.y) / depth - 1);
    const double force = std::abs(settled(side_gauge) / on_side - 1);

    const bool is_accurate = scene.preset == Preset::accurate;
    const bool is_strict =
        is_accurate && !run.solver.empty() && capabilities_of(run.solver).equation_of_state;
    run.checks.push_back({"wall-pressure", pressure, is_strict ? 0.035 : 0.05, "fraction"});
    run.checks.push_back({"height", height, is_strict ? 0.005 : 0.05, "fraction"});
    run.checks.push_back({"side-force", force, is_strict ? 0.03 : 0.05, "fraction"});
    run.measurements["theory-error"] = highest({pressure, height, force});
    for (const auto& [title, name, exact] :
         {std::tuple("Pressure on the floor", floor_sensor, at_floor),
          std::tuple("Pressure half way up a side", side_sensor, at_floor / 2),
          std::tuple("Force on a side", side_gauge, on_side)}) {
      const Line theory{"theory", "", "dashes", {0, scene.duration}, {1, 1}};
      run.charts.push_back({title,
                            "time (s)",
                            "over theory",
                            false,
                            false,
                            {line_of(run, name, 1, 1 / exact), theory}});
    }
  }
};

}  // namespace

const Judge& hydrostatic_tank_judge() {
  static const HydrostaticTank judge{};
  return judge;
}

}  // namespace sphbench
