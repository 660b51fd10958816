#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/scenes/splishsplash_scene.hpp"
#include "io/system/machine.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"
#include "sphbench/sphbench.hpp"
#include "verification/runs/scene_checks.hpp"
#include "verification/scenes/file_scene.hpp"
#include "verification/scenes/preset_choice.hpp"

namespace sphbench::api {
namespace {

/// The private error types do not leave the library.
template <class Work>
auto with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw BadInput(error.what());
  } catch (const BlowUp& error) {
    throw BlewUp(error.what());
  }
}

void require_within(const char* name, double value, double low, double high) {
  if (value == 0 || (value >= low && value <= high)) return;
  throw BadInput(
      fmt::format("{} must be 0, or from {:g} to {:g}, not {:g}", name, low, high, value));
}

}  // namespace

struct Scene::Data {
  /// Both are null for a SPlisHSPlasH file, which is read anew for each solver.
  std::shared_ptr<const BuiltinScene> whole;
  const BuiltinScene* chosen = nullptr;
  std::string path;
  sphbench::Scene scene;
  /// 0 for each case's own size.
  std::size_t particles = 0;

  static Scene of(const std::shared_ptr<const BuiltinScene>& whole, const BuiltinScene& chosen,
                  std::size_t particles) {
    return Scene(
        std::make_shared<const Data>(Data{whole, &chosen, "",
                                          chosen.with_particles(static_cast<double>(
                                              particles > 0 ? particles : chosen.quick_particles)),
                                          particles}));
  }

  RunRequest request(const Settings& settings, std::vector<std::string>& warnings) const {
    require_within("eta", settings.eta, eta_range.low, eta_range.high);
    require_within("dt", settings.dt, seconds_range.low, seconds_range.high);
    require_within("threads", settings.threads, 1, Team::max_threads);
    if (!settings.solver.empty()) find_solver(settings.solver);
    RunRequest made{scene,
                    {},
                    find_backend(settings.backend.empty() ? "auto" : settings.backend),
                    settings.threads > 0 ? settings.threads : Team::default_threads(),
                    chosen};
    if (chosen != nullptr) {
      made.settings = chosen->settings_for(settings.solver);
    } else {
      const SceneFile file = read_splishsplash_scene(path, settings.solver);
      made.settings = file.settings;
      warnings = file.warnings;
    }
    if (!settings.pressure_solve.empty()) {
      made.settings.pressure_solve =
          find_named(pressure_solve_names, settings.pressure_solve, "pressure solve").value;
    }
    if (settings.eta > 0) {
      made.settings.eta = settings.eta;
      made.settings.stiffness.reset();
    }
    if (settings.dt > 0) made.settings.fixed_dt = settings.dt;
    if (const std::string reason = refusal_naming_preset(made.scene, made.settings);
        !reason.empty())
      throw InputError(reason);
    return made;
  }
};

std::string version() {
  return describe_machine().version;
}
std::vector<std::string> backends() {
  return names_of(available_backends());
}
std::vector<std::string> solvers() {
  return names_of(solver_table());
}
std::vector<std::string> scenes() {
  return names_of(embedded_scene_files());
}

Scene::Scene(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Scene Scene::load(const std::string& name_or_path) {
  return with_public_errors([&] {
    if (const auto whole = own_scene(name_or_path)) return Data::of(whole, *whole, 0);
    return Scene(
        std::make_shared<const Data>(Data{nullptr, nullptr, std::filesystem::absolute(name_or_path),
                                          read_splishsplash_scene(name_or_path, "iisph").scene}));
  });
}

Scene Scene::from_json(const std::string& text, const std::string& folder) {
  return with_public_errors([&] {
    const auto whole = std::make_shared<const BuiltinScene>(
        scene_of(SceneDocument(text, std::filesystem::path(folder) / "scene")));
    return Data::of(whole, *whole, 0);
  });
}

Scene Scene::dam(const Vector& water, const Vector& tank, double spacing) {
  const std::size_t dim = tank[2] == 0 ? 2 : 3;
  if ((water[2] == 0) != (dim == 2))
    throw BadInput("a dam's water and tank must both have a z of 0, or neither");
  for (std::size_t axis = 0; axis < dim; ++axis) {
    if (spacing > 0 && water[axis] >= spacing && water[axis] <= tank[axis] &&
        std::isfinite(tank[axis]))
      continue;
    throw BadInput(fmt::format(
        "a dam needs 0 < spacing <= water <= tank, but along {} they are {:g}, {:g} and {:g}",
        "xyz"[axis], spacing, water[axis], tank[axis]));
  }
  return from_json(fmt::format(R"({{"sphbench_scene": 1, "name": "dam", "dim": {}, "spacing": {},
      "viscosity": {{"coefficient": 0.08}}, "tank": {{"low": 0, "high": [{}]}},
      "fluid": [{{"block": {{"low": 0, "high": [{}]}}}}]}})",
                               dim, spacing, fmt::join(tank, ", "), fmt::join(water, ", ")));
}

Scene Scene::with_particles(std::size_t count) const {
  if (!data_->whole)
    throw BadInput(data_->path + " is a SPlisHSPlasH scene, which sets its own particle count");
  return with_public_errors([&] { return Data::of(data_->whole, *data_->chosen, count); });
}

Scene Scene::with_case(const std::string& name) const {
  if (!data_->whole) throw BadInput(data_->path + " has no cases");
  return with_public_errors([&] {
    const BuiltinScene& chosen = data_->whole->find_case(name);
    return Data::of(data_->whole, chosen, data_->particles);
  });
}

double Scene::spacing() const {
  return data_->scene.conventions.spacing;
}
double Scene::duration() const {
  return data_->scene.duration;
}

std::vector<Check> Scene::check(const Settings& settings) const {
  const RunRecord run = with_public_errors([&] {
    std::vector<std::string> warnings;
    RunRequest request = data_->request(settings, warnings);
    request.views_surface = true;
    return check_scene(request, make_initial_state(request.scene));
  });
  std::vector<Check> checks;
  checks.reserve(run.checks.size());
  for (const sphbench::Check& c : run.checks)
    checks.push_back({c.name, c.value, c.limit, c.unit, c.passed()});
  return checks;
}

struct Simulation::State {
  std::unique_ptr<sphbench::Simulation> simulation;
  std::vector<std::string> warnings;
  std::string failure;
};

Simulation::Simulation(const Scene& scene, const Settings& settings)
    : state_(std::make_unique<State>()) {
  with_public_errors([&] {
    const RunRequest request = scene.data_->request(settings, state_->warnings);
    const InitialState initial = make_initial_state(request.scene);
    state_->warnings.insert(state_->warnings.end(), initial.warnings.begin(),
                            initial.warnings.end());
    state_->simulation = sphbench::Simulation::create(request.scene, initial, request.settings,
                                                      request.backend, request.threads);
    state_->simulation->stop_at(request.scene.duration);
  });
}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

double Simulation::step() {
  if (!state_->failure.empty()) throw BlewUp(state_->failure);
  try {
    return with_public_errors([&] { return state_->simulation->step().dt; });
  } catch (const BlewUp& error) {
    state_->failure = error.what();
    throw;
  }
}

double Simulation::time() const {
  return state_->simulation->time();
}
std::size_t Simulation::steps() const {
  return state_->simulation->steps();
}
double Simulation::compression() const {
  return state_->simulation->compression().mean;
}
const std::vector<std::string>& Simulation::warnings() const {
  return state_->warnings;
}

Fields Simulation::fields() const {
  if (!state_->failure.empty()) throw BlewUp(state_->failure);
  const Particles p = state_->simulation->particles();
  Fields fields{std::vector<Vector>(p.size()),
                std::vector<Vector>(p.size()),
                {p.density.begin(), p.density.end()},
                {p.pressure.begin(), p.pressure.end()}};
  for (std::size_t i = 0; i < p.size(); ++i) {
    fields.position[i] = {p.position.x[i], p.position.y[i], p.position.z[i]};
    fields.velocity[i] = {p.velocity.x[i], p.velocity.y[i], p.velocity.z[i]};
  }
  return fields;
}

std::vector<std::string> Simulation::other_field_names() const {
  if (!state_->failure.empty()) throw BlewUp(state_->failure);
  return names_of(state_->simulation->particles().others);
}

std::vector<double> Simulation::other_field(const std::string& name) const {
  if (!state_->failure.empty()) throw BlewUp(state_->failure);
  return with_public_errors([&] {
    const Particles particles = state_->simulation->particles();
    if (particles.others.empty()) throw InputError("this scene has no field '" + name + "'");
    const Field<double>& values = find_named(particles.others, name, "field").values;
    return std::vector<double>(values.begin(), values.end());
  });
}

}  // namespace sphbench::api
