#include "verification/scenes/builtin_scene.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solvers/geometry/upright.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/body_force.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/probes/probes.hpp"
#include "verification/scenes/file_checks.hpp"

namespace sphbench {
namespace {

constexpr int max_layers = 20'000;

const Judge& judge_for(const ScenePlan& plan, const Scene& scene) {
  static const Judge none;
  const auto refuse = [&](const std::string& cause) {
    throw InputError(scene.name + ": " + cause);
  };
  if (plan.judge.empty()) {
    if (plan.judge_finishes) refuse("judge_finishes needs a judge");
    return none;
  }
  const Judge& judge = *find_named(judge_table(), plan.judge, "judge").value;
  if (scene.blocks.empty()) refuse("the judge " + plan.judge + " needs a block of fluid");
  if (judge.traits.needs_tank && !scene.tank) refuse("the judge " + plan.judge + " needs a tank");
  if (nearest_axis(up_against(conservative_gravity(scene))) != 1 || scene.gravity.y > 0)
    refuse("judge needs gravity along -y, as " + plan.judge + " has it");
  return judge;
}

bool reads_pressure(const Probe& probe) {
  return probe.kind == ProbeKind::pressure || probe.kind == ProbeKind::pressure_slope;
}

std::size_t particles_in(const Scene& scene) {
  return static_cast<std::size_t>(std::min(fluid_particle_estimate(scene), 1e18));
}

}  // namespace

BuiltinScene::BuiltinScene(std::shared_ptr<const SceneDocument> document, std::size_t which)
    : name(document->name()),
      plan(&document->plans()[which]),
      document_(std::move(document)),
      which_(which) {
  const Scene own = document_->scene(which, plan->spacing);
  dim_ = own.conventions.dim;
  named_judge = &judge_for(*plan, own);
  if (const std::optional<CountedSize>& size = plan->size) {
    reference_length = size->length;
    quick_particles = size->particles;
    full_particles = size->full_particles;
  } else {
    const int vertical = nearest_axis(up_against(own.gravity));
    const std::size_t layers = own.blocks.empty() ? 20 : own.blocks[0].count[vertical];
    reference_length = plan->spacing * static_cast<double>(layers);
    quick_particles = particles_in(own);
    full_particles = particles_in(document_->scene(which, plan->full_spacing));
  }
  studies_pressure = named_judge->traits.studies_pressure || plan->colour == "pressure" ||
                     std::any_of(plan->probes.begin(), plan->probes.end(), reads_pressure);
  samples = plan->judge.empty() ? plan->samples : named_judge->traits.samples;
  channels = named_judge->channels();
}

BuiltinScene scene_of(const SceneDocument& document) {
  const auto shared = std::make_shared<const SceneDocument>(document);
  BuiltinScene first(shared, 0);
  for (std::size_t k = 1; k < shared->plans().size(); ++k)
    first.other_cases_.emplace_back(shared, k);
  return first;
}

std::vector<const BuiltinScene*> BuiltinScene::cases() const {
  std::vector<const BuiltinScene*> all{this};
  for (const BuiltinScene& other : other_cases_) all.push_back(&other);
  return all;
}

const BuiltinScene& BuiltinScene::find_case(const std::string& wanted) const {
  std::vector<Named<const BuiltinScene*>> named;
  for (const BuiltinScene* each : cases()) {
    if (!each->case_name().empty()) named.push_back({each->plan->name, each});
  }
  if (named.empty()) throw InputError(std::string(name) + " has no cases");
  return *find_named(named, wanted, "case").value;
}

bool BuiltinScene::is_for(const std::string& solver) const {
  return plan->solvers.empty() ||
         std::find(plan->solvers.begin(), plan->solvers.end(), solver) != plan->solvers.end();
}

void BuiltinScene::configure(SolverSettings& settings) const {
  document_->configure(which_, settings);
}

SolverSettings BuiltinScene::settings_for(const std::string& solver) const {
  SolverSettings settings;
  if (!is_for(settings.solver)) settings.solver = plan->solvers[0];
  if (solver.empty() && plan->solvers.empty())
    settings.solver = default_solver_for(with_spacing(plan->spacing));
  if (!solver.empty()) settings.solver = solver;
  configure(settings);
  return settings;
}

Scene BuiltinScene::with_spacing(double spacing, int dim) const {
  const bool changes_dim = dim != 0 && dim != dim_;
  // Probes and single particles are read for the file's own dimension.
  if (changes_dim && (!plan->any_dim || !plan->probes.empty() || plan->fixed_spacing)) {
    throw InputError(fmt::format(
        "{} runs only with --dim {}{}", name, dim_,
        plan->any_dim ? ", since it places probes or particles; change dim in its file" : ""));
  }
  if (plan->fixed_spacing && spacing != plan->spacing) {
    throw InputError(std::string(name) +
                     " runs only at its own spacing, since it places its particles one by one");
  }
  Scene scene = document_->scene(which_, spacing, dim);
  if (plan->judge_finishes) named_judge->finish(scene);
  return scene;
}

Scene BuiltinScene::with_particles(double particles, int dim, const Communicator& ranks) const {
  require_memory_for(particles, ranks);
  if (!plan->size && (dim == 0 || dim == dim_)) {
    if (particles == static_cast<double>(quick_particles)) return with_spacing(plan->spacing);
    if (particles == static_cast<double>(full_particles)) return with_spacing(plan->full_spacing);
  }
  if (!with_spacing(plan->spacing, dim).has_fluid()) {
    throw InputError(fmt::format("{} has no fluid to count; {} sets its spacing", name,
                                 plan->size ? "the key spacing, in place of size," : "--radius"));
  }
  const auto with_layers = [&](int layers) { return with_spacing(reference_length / layers, dim); };
  const auto surplus = [&](int layers) {
    return fluid_particle_estimate(with_layers(layers)) - particles;
  };
  int layers = 1;
  // A scene of emitters that never start has no count to reach.
  while (surplus(layers) < 0 && layers < max_layers) ++layers;
  return with_layers(layers > 1 && -surplus(layers - 1) < surplus(layers) ? layers - 1 : layers);
}

Sample BuiltinScene::measure(const Scene& scene, const Particles& particles) const {
  Sample sample = named_judge->measure(scene, particles);
  for (const Probe& probe : plan->probes) sample[probe.name] = read_probe(probe, scene, particles);
  return sample;
}

void BuiltinScene::judge(const Scene& scene, RunRecord& run) const {
  named_judge->check(scene, run);
  apply_file_checks(*plan, run);
}

}  // namespace sphbench
