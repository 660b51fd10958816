// Becker and Teschner 2007, sections 5.1 and 5.2.

#include <fmt/format.h>

#include <array>

#include "solvers/schemes/wcsph.hpp"
#include "verification/papers/experiment.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

struct Dams {
  const char* name;
  Vec3d water, tank;
  bool is_double;
  double alpha, gas_constant, gas_ratio;
};

constexpr std::array dams{Dams{"corner dam", {5, 5, 5.2}, {12, 8, 12}, false, 0.1, 300, 4.06},
                          Dams{"two dams", {2, 2, 2}, {8, 5, 0}, true, 0.5, 200, 1.2}};
constexpr double becker_spacing = 0.1, paper_particles = 130'000;

Scene scene_of(const Dams& d, const Bench& bench) {
  // The smaller scene needs no scaling down until the larger has fewer particles than it.
  const double count =
      d.water.x * d.water.y * d.water.z * (d.is_double ? 2 : 1) / std::pow(becker_spacing, 3);
  const auto particles = static_cast<double>(bench.particles);
  const double wanted = particles > paper_particles ? count * particles / paper_particles
                                                    : std::min(count, particles);
  const double layers =
      std::max(std::round(d.water.y / becker_spacing * std::cbrt(wanted / count)), 1.0);
  Scene scene = dam_in_tank(d.water, d.tank, Conventions::for_spacing(d.water.y / layers));
  if (d.is_double) {
    FluidBlock second = scene.blocks[0];
    second.first.x += d.tank.x - filled_size(second, scene.conventions).x;
    scene.blocks.push_back(second);
  }
  scene.name = d.name;
  scene.viscosity = {ViscosityModel::artificial, d.alpha};
  scene.duration = bench.time;
  return scene;
}

struct Model {
  const char* name;
  double cohesion, core, colour_tension, alpha;
  bool annealed = false;
};

// The two viscosities are the ends of the paper's range. The last row is our own scene.
constexpr std::array models{Model{"cohesion", 0.8, 0, 0, 0.08},
                            Model{"cohesion", 0.8, 0, 0, 0.5},
                            Model{"hu-adams", 0, 0, 30.6, 0.08},
                            Model{"hu-adams", 0, 0, 30.6, 0.5},
                            Model{"cohesion-with-core", 0.8, 1.3, 0, 0.08},
                            Model{"cohesion-with-core-annealed", 0.8, 1.3, 0, 0.01, true}};

struct Drop {
  double cubeness, radius;
  /// By the limits of the scene's own checks.
  bool is_round;
};

}  // namespace

void becker_volume(Bench& bench) {
  bench.choose(
      fmt::format("The paper gives the heights, counts, viscosities and constants, but not the "
                  "tanks. Ours are 12 "
                  "x 8 x 12 m and 8 x 5 x 2 m, for {} s. Both equations take the step of (18) for "
                  "Tait's. Walls "
                  "are boundary particles, where the paper has a penalty force.",
                  bench.time));
  TextTable table{
      "Largest density over the rest density",
      {"scene", "equation", "outcome", "particles", "paper", "worst particle", "worst step's mean"},
      {},
      3};
  for (const Dams& d : dams) {
    const Scene scene = scene_of(d, bench);
    SolverSettings settings = fixed_step("wcsph", 0, 0.01);
    settings.fixed_dt = 0.4 * scene.conventions.spacing /
                        (state_law(scene, settings).sound_speed * (1 + 0.6 * d.alpha));
    std::vector<double> excess;
    for (const auto& [name, equation] : state_equation_names) {
      settings.state_equation = equation;
      if (equation == StateEquation::gas)
        settings.stiffness = d.gas_constant * scene.conventions.rest_density;
      const RunRecord run = bench.run(bench.request(scene, settings), std::string(name));
      excess.push_back(run.blew_up() ? NAN : run.density_error.max);
      table.rows.push_back({d.name, run.variant, outcome_of(run), std::to_string(run.particles),
                            figure(equation == StateEquation::gas ? d.gas_ratio : 1.01),
                            fmt::format("{:.3f}", 1 + run.density_error.max),
                            fmt::format("{:.3f}", 1 + run.density_error.peak_mean)});
      bench.show(run);
    }
    bench.claim(fmt::format("In the {}, Tait's equation keeps the largest density near", d.name),
                "1.01", figure(1 + excess[0]), excess[0] <= 2 * 0.01);
    bench.claim_factor(
        fmt::format("In the {}, the gas equation compresses more than Tait's", d.name),
        (d.gas_ratio - 1) / 0.01, excess[1] / excess[0]);
  }
  bench.findings.tables = {table};
}

void becker_tension(Bench& bench) {
  const BuiltinScene& cube = find_scene("surface-tension-cube");
  Scene scene = cube.with_particles(static_cast<double>(bench.particles));
  scene.duration = bench.time;
  bench.choose(
      fmt::format("The paper gives 27,000 particles and the two coefficients. Ours is a 3 m cube "
                  "of {} under WCSPH for {} s, with negative pressure clamped. A drop is round if "
                  "it meets the limits of surface-tension-cube.",
                  scene.blocks[0].particles(), bench.time));
  bench.choose(
      "Both models run at each end of the paper's range of viscosity, and each is judged by the "
      "run that stays more compact. Our own scene's core and annealing are shown beside them.");
  TextTable table{
      "The cube at the end",
      {"model", "alpha", "outcome", "round", "cubeness (0 is a sphere)", "outer radius / sphere's"},
      {},
      4};
  SolverSettings wcsph;
  wcsph.solver = "wcsph";
  std::map<std::string, Drop> drops;
  double at_start = NAN;
  for (const Model& model : models) {
    RunRequest request = bench.request(scene, wcsph);
    request.builtin = &cube;
    request.scene.cohesion = model.cohesion;
    request.scene.cohesion_core = model.core;
    request.scene.colour_tension = model.colour_tension;
    request.scene.viscosity.coefficient = model.alpha;
    if (!model.annealed) request.scene.agitation = 0;
    RunRecord run = bench.run(request, fmt::format("{}-{}", model.name, model.alpha));
    judge_run(request, run);
    const auto passes = [&](const char* check) {
      return find_named(run.checks, check, "check").passed();
    };
    const auto at_end = [&](const char* name) {
      return mean(samples_from(run.series, name, 0.9 * bench.time));
    };
    const Drop drop{at_end(series::cubeness.name), at_end(series::outer_radius.name),
                    passes("shape") && passes("radius-spread")};
    Drop& best = drops.try_emplace(model.name, drop).first->second;
    if (drop.radius < best.radius || std::isnan(best.radius)) best = drop;
    at_start = value_at(run.series, series::cubeness.name, 0);
    table.rows.push_back({model.name, figure(model.alpha), outcome_of(run),
                          drop.is_round ? "yes" : "no", figure(drop.cubeness),
                          figure(drop.radius)});
    bench.show(run);
  }
  const auto claim = [&](const char* statement, const char* paper, const Drop& drop, bool holds) {
    bench.claim(statement, paper,
                "cubeness " + figure(drop.cubeness) + ", radius " + figure(drop.radius), holds);
  };
  claim("Cohesion as printed turns the cube into a drop", "a sphere", drops["cohesion"],
        drops["cohesion"].is_round);
  const Drop& helped = drops["cohesion-with-core-annealed"];
  claim("With our core and annealing it does", "a sphere", helped, helped.is_round);
  // A cube that has flown apart keeps no corners, whatever the directions of its spray.
  const Drop& rival = drops["hu-adams"];
  claim("Hu and Adams' model keeps the cube's corners", "kept", rival,
        rival.cubeness <= at_start / 2 && rival.radius < 1.5);
  bench.findings.tables = {table};
}

}  // namespace sphbench
