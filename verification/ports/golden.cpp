#include "verification/ports/golden.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/initial_state.hpp"
#include "solvers/pcisph.hpp"
#include "solvers/simulation.hpp"
#include "verification/builtin_scene.hpp"
#include "verification/pass_equivalence.hpp"

namespace sphbench {
namespace {

constexpr int iterations = 3;
// Short binary fractions, so that these are exact in float too.
constexpr double small_spacing = 0.0625, dam_spacing = 0.3125, flat_dam_spacing = 0.125;
constexpr double dt = 0x1p-10;

template <class Values>
Values in_float(const Values& values) {
  return converted<double>(converted<float>(values));
}

Scene small_scene(int dim) {
  Scene scene;
  scene.conventions = Conventions::for_spacing(small_spacing, dim);
  scene.viscosity = {ViscosityModel::artificial, 0.125};
  scene.flow_speed = 2;
  return scene;
}

GoldenCase two_particles(int dim) {
  GoldenCase golden;
  golden.scene = small_scene(dim);
  // Heavy enough that two alone are compressed.
  golden.scene.conventions.mass *= dim == 3 ? 2.25 : 1.625;
  const double z = dim == 3 ? 0.015625 : 0;
  golden.input.position.push_back({0, 0, 0});
  golden.input.position.push_back({0.046875, 0.0234375, z});
  golden.input.velocity.push_back({0.5, 0, 0});
  golden.input.velocity.push_back({-0.25, 0.125, z});
  golden.input.pressure = {1000, 3000};
  return golden;
}

GoldenCase jittered_block(int dim) {
  GoldenCase golden;
  golden.scene = small_scene(dim);
  golden.scene.cohesion = dim == 3 ? 0.0625 : 1;
  const PassInputs cloud = jittered_cloud(dim == 3 ? 64 : 36, golden.scene.conventions, 1, 0.15);
  golden.input.position = converted<double>(cloud.position);
  golden.input.velocity = converted<double>(cloud.velocity);
  golden.input.pressure = converted<double>(cloud.pressure);
  golden.boundary = converted<double>(cloud.boundary);
  return golden;
}

GoldenCase dam_splash(int dim) {
  GoldenCase golden;
  golden.scene =
      find_scene("breaking-dam").with_spacing(dim == 3 ? dam_spacing : flat_dam_spacing, dim);
  InitialState initial = make_initial_state(golden.scene);
  golden.boundary = initial.boundary = in_float(initial.boundary);
  const auto simulation =
      Simulation::create(golden.scene, initial, {}, find_backend("reference"), 1);
  while (simulation->time() < 1.1) simulation->step();
  const Particles state = simulation->particles();
  golden.input = {in_float(state.position), in_float(state.velocity), {}, in_float(state.pressure)};
  return golden;
}

/// The traced passes of one step, numbered where a name repeats, and then the new state.
std::vector<Stage> trace_step(const GoldenCase& golden, const Backend& backend,
                              double mass_factor) {
  Scene scene = golden.scene;
  scene.conventions.mass *= mass_factor;
  InitialState initial{golden.input.position, golden.input.velocity, golden.boundary, {}, {}};
  if (golden.input.matter) {
    initial.position = golden.input.matter->first_position;
    initial.material = initial.filling = Field<Index>(golden.input.size());
  }
  const auto simulation = Simulation::create(scene, initial, golden.settings, backend, 1);
  std::vector<Stage> stages;
  simulation->set_tracer(
      [&](const std::string& name, int components, const VectorField<double>& values) {
        const bool follows_twin = !stages.empty() && stages.back().name == name;
        // Forces add up in one array, and a pressure is reported again by the pass that reads it.
        if (follows_twin && (name != "pressure" || stages.back().values.x == values.x)) {
          stages.pop_back();
        }
        stages.push_back({name, components, values});
      });
  simulation->restore(golden.input);
  simulation->step();
  const auto density =
      stages.end() - (golden.input.matter ? 2 : 1);  // Heat flows after the search.
  density->name = "new-density";
  const Particles after = simulation->particles();
  stages.insert(density,
                {{"new-velocity", 3, after.velocity}, {"new-position", 3, after.position}});

  std::map<std::string, int> total, seen;
  for (const Stage& stage : stages) ++total[stage.name];
  for (Stage& stage : stages) {
    if (total[stage.name] > 1) stage.name += fmt::format("-{}", seen[stage.name]++);
  }
  return stages;
}

/// The largest length of a - b.
double largest_gap(const VectorField<double>& a, const VectorField<double>& b) {
  double gap = 0;
  for (std::size_t i = 0; i < a.size(); ++i) gap = std::max(gap, length(a[i] - b[i]));
  return gap;
}

double rounding_allowance(const VectorField<double>& values) {
  return allowed_roundings * float_rounding *
         largest_gap(values, VectorField<double>(values.size()));
}

/// Errors grow from stage to stage, most of all where rho - rho_0 cancels. So each tolerance is
/// measured: from our own float run, and from a run whose densities are a few roundings off.
std::vector<Stage> stages_with_tolerances(const GoldenCase& golden) {
  const Backend reference = find_backend("reference");
  std::vector<Stage> stages = trace_step(golden, reference, 1);
  const std::vector<Stage> in_single = trace_step(golden, find_backend("scalar"), 1);
  const std::vector<Stage> nudged = trace_step(golden, reference, 1 + 16 * float_rounding);
  for (Stage& stage : stages) {
    const auto gap_to = [&](const std::vector<Stage>& others) {
      return largest_gap(stage.values, find_named(others, stage.name, "stage").values);
    };
    stage.tolerance = 8 * gap_to(in_single) + gap_to(nudged) + rounding_allowance(stage.values);
  }
  return stages;
}

/// Neighbour counts, and what the papers name but our passes never store: d_ii and delta.
void add_unstored_stages(GoldenCase& golden) {
  const Conventions& c = golden.scene.conventions;
  const VectorField<double>& x = golden.input.position;
  const scalar::Kernel<scalar::Cubic, double> kernel(c);
  Stage count{"neighbours", 1, VectorField<double>(x.size()), 0.5};
  Stage d_ii{"d_ii", 3, VectorField<double>(x.size())};
  for (std::size_t i = 0; i < x.size(); ++i) {
    Vec3d sum;
    for (std::size_t j = 0; j < x.size(); ++j) {
      count.values.x[i] += j != i && length(x[i] - x[j]) < c.support ? 1 : 0;
      sum += c.mass * kernel.gradient(x[i] - x[j]);
    }
    for (std::size_t b = 0; b < golden.boundary.size(); ++b) {
      sum += golden.boundary_mass[b] * kernel.gradient(x[i] - golden.boundary[b]);
    }
    d_ii.values.set(i, -std::pow(dt / golden.stages[0].values.x[i], 2) * sum);
  }
  Stage delta{"delta", 1, VectorField<double>(x.size())};
  delta.values.x.assign(x.size(), pcisph_delta(c, dt));
  for (Stage* stage : {&d_ii, &delta}) stage->tolerance = rounding_allowance(stage->values);
  if (golden.settings.solver == "iisph") golden.stages.insert(golden.stages.begin() + 1, d_ii);
  if (golden.settings.solver == "pcisph") golden.stages.insert(golden.stages.begin() + 1, delta);
  golden.stages.insert(golden.stages.begin(), count);
}

}  // namespace

std::vector<GoldenCase> golden_cases(const std::vector<std::string>& solvers) {
  constexpr std::array<Named<GoldenCase (*)(int)>, 3> states{{{"two-particles", two_particles},
                                                              {"jittered-block", jittered_block},
                                                              {"dam-splash", dam_splash}}};
  std::vector<GoldenCase> cases;
  for (const auto& state : states) {
    for (const int dim : {2, 3}) {
      GoldenCase golden = state.value(dim);
      Team team(1);
      const Boundary<double> walls(golden.boundary, golden.scene.conventions, team);
      golden.boundary = walls.position;
      golden.boundary_mass = walls.mass;
      golden.settings.fixed_dt = dt;
      golden.settings.damped_start = false;
      golden.settings.min_iterations = golden.settings.max_iterations = iterations;
      golden.settings.max_divergence_iterations = 1;
      for (const std::string& solver : solvers) {
        golden.name = fmt::format("{}-{}d-{}", state.name, dim, solver);
        golden.settings.solver = solver;
        golden.stages = stages_with_tolerances(golden);
        add_unstored_stages(golden);
        cases.push_back(golden);
      }
    }
  }
  return cases;
}

std::vector<GoldenCase> solid_golden_cases() {
  std::vector<GoldenCase> cases;
  for (const int dim : {2, 3}) {
    GoldenCase& golden = cases.emplace_back(jittered_block(dim));
    golden.name = fmt::format("elastic-block-{}d-wcsph", dim);
    golden.boundary = {};
    Scene& scene = golden.scene;
    scene.viscosity = {};
    scene.cohesion = 0;
    scene.heat_diffusion = 0.0078125;
    scene.blocks = {{}};
    scene.materials = {{"solid"}};
    scene.materials[0].solid = SolidState{false, 65536, 0.25};
    MatterState& matter = golden.input.matter.emplace();
    matter.first_position = golden.input.position;
    matter.temperature = golden.input.pressure;
    for (std::size_t i = 0; i < golden.input.size(); ++i) {
      golden.input.position.set(i, matter.first_position[i] + dt * golden.input.velocity[i]);
    }
    golden.input.position = in_float(golden.input.position);
    golden.settings.solver = "wcsph";
    golden.settings.fixed_dt = dt;
    golden.settings.damped_start = false;
    golden.stages = stages_with_tolerances(golden);
  }
  return cases;
}

}  // namespace sphbench
