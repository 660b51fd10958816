#include "bench/workloads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "io/outputs/output_file.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/stepping/simulation.hpp"
#include "verification/passes/pass_table.hpp"
#include "verification/runs/step_label.hpp"
#include "verification/scenes/builtin_scene.hpp"

namespace sphbench {
namespace {

constexpr std::uint64_t cloud_seed = 1;
// The dam has begun to flow, and its lattice has broken up.
constexpr double dam_time = 0.3;
// An accurate step costs several published ones, so its dam has only just left its lattice.
constexpr double accurate_dam_time = 0.05;

std::vector<const PassEntry*> rows_of(const std::string& name) {
  const auto row = [](std::string_view pass) { return &find_named(pass_table(), pass, "pass"); };
  if (name == "neighbours") return {};
  if (name == "jacobi-iteration") return {row("pressure-acceleration"), row("iisph-jacobi")};
  return {row(name)};
}

double useful_pairs(const Particles& state, const Conventions& conventions, int threads) {
  VectorField<float> position = converted<float>(state.position);
  Team team(threads);
  Neighbourhood<float> neighbourhood(find_backend("scalar"), conventions, {}, team);
  neighbourhood.search(position);
  return static_cast<double>(neighbourhood.useful_pairs());
}

template <class Real>
double wall_pairs(const PassRig<Real>& rig) {
  std::size_t pairs = 0;
  for (Index i = 0; i < rig.position.size(); ++i)
    pairs += rig.neighbourhood.boundary_neighbours(i).size();
  return static_cast<double>(pairs);
}

/// In the order of a state file, which is part of the timing protocol.
std::array<Field<double>*, 7> stored_fields(Particles& p) {
  return {&p.position.x, &p.position.y, &p.position.z, &p.velocity.x,
          &p.velocity.y, &p.velocity.z, &p.pressure};
}

void store(Particles& state, const std::filesystem::path& path) {
  OutputFile file(path);
  for (const Field<double>* field : stored_fields(state)) {
    file.write({reinterpret_cast<const char*>(field->data()), field->size() * sizeof(double)});
  }
  file.commit();
}

void load(const std::filesystem::path& path, std::size_t particles, Particles& state) {
  const std::size_t field_bytes = particles * sizeof(double);
  if (std::filesystem::file_size(path) != stored_fields(state).size() * field_bytes) {
    throw std::runtime_error("the two builds fill the dam with different numbers of particles");
  }
  std::ifstream file(path, std::ios::binary);
  for (Field<double>* field : stored_fields(state)) {
    field->resize(particles);
    file.read(reinterpret_cast<char*>(field->data()), static_cast<std::streamsize>(field_bytes));
  }
}

}  // namespace

std::vector<std::string> pass_workload_names() {
  std::vector<std::string> names = names_of(pass_table());
  names.emplace_back("jacobi-iteration");
  names.emplace_back("neighbours");
  return names;
}

Workload Workloads::pass(const std::string& name, const Backend& backend, std::size_t particles) {
  return with_precision(
      backend, [&]<class Real>(Real) { return typed_pass<Real>(name, backend, particles); });
}

template <class Real>
Workload Workloads::typed_pass(const std::string& name, const Backend& backend,
                               std::size_t particles) {
  if (!clouds_.contains(particles)) {
    clouds_[particles] = jittered_cloud(particles, Conventions::for_spacing(0.05), cloud_seed);
  }
  if (const std::string key = fmt::format("{}/{}", backend.name, particles); key != rig_key_) {
    rig_.reset();
    const auto rig = std::make_shared<PassRig<Real>>(clouds_[particles], backend, threads_);
    useful_pairs_ = 0;
    rig_ = rig;
    rig_key_ = key;
  }
  const bool has_limits = with_limits_ && backend.simd != nullptr;
  if (has_limits && !limits_.contains(backend.name)) {
    limits_[backend.name] = measure_limits(backend, threads_);
  }

  const auto rig = std::static_pointer_cast<PassRig<Real>>(rig_);
  rig->run(Density<Real>{rig->out.x.data()});  // The last workload may have been the search.
  const std::vector<const PassEntry*> rows = rows_of(name);
  const Visits visits = rows.empty() ? Visits::fluid : rows[0]->visits;
  // The padding of the walls' lists is not counted.
  const double stored = visits == Visits::fluid
                            ? static_cast<double>(rig->neighbourhood.stored_pairs())
                            : wall_pairs(*rig);
  double bytes = 0;
  double flops_per_pair = 0;
  for (const PassEntry* row : rows) {
    row->prepare(*rig);
    bytes += row->cost.bytes_per_pair * stored +
             row->cost.bytes_per_particle * static_cast<double>(row->ids_in(*rig).size());
    flops_per_pair += row->cost.flops_per_pair;
  }

  const auto work = [rig, rows] {
    double seconds = 0;
    {
      const ScopedTimer timer(seconds);
      if (rows.empty()) rig->neighbourhood.search(rig->position);
      for (const PassEntry* row : rows) row->run(*rig);
    }
    return seconds;
  };
  const bool visits_pairs = rows.empty() || flops_per_pair > 0;
  const MachineLimits* limits = has_limits && !rows.empty() ? &limits_[backend.name] : nullptr;
  const auto figures = [=, this](double seconds) {
    if (useful_pairs_ == 0) useful_pairs_ = rig->neighbourhood.useful_pairs();
    const double useful = visits == Visits::fluid ? static_cast<double>(useful_pairs_) : stored;
    std::map<std::string, double> result;
    if (visits_pairs) {
      result = {{"pairs", useful}, {"pairs_per_second", useful / seconds}};
      if (visits == Visits::fluid) result["padding"] = stored / useful - 1;
    }
    if (visits == Visits::fluid_from_walls) {
      const auto walls = static_cast<double>(rig->walls.id.size());
      result["wall_particles"] = walls;
      result["ns_per_wall_particle"] = 1e9 * seconds / walls;
    }
    if (limits != nullptr) {
      result["stream_limit_bytes_per_second"] = limits->bytes_per_second;
      result["fma_limit_flops_per_second"] = limits->flops_per_second;
      result["of_stream_limit"] = bytes / seconds / limits->bytes_per_second;
      result["of_fma_limit"] = flops_per_pair * useful / seconds / limits->flops_per_second;
    }
    return result;
  };
  return {particles, work, figures};
}

Workload Workloads::step(const SolverSettings& settings, const Backend& backend,
                         std::size_t particles, Preset preset) {
  rig_.reset();
  rig_key_.clear();
  Scene scene = find_scene("breaking-dam").with_particles(static_cast<double>(particles));
  apply_preset(preset, scene);
  const InitialState initial = make_initial_state(scene);
  SolverSettings undamped = settings;
  apply_preset(preset, undamped);
  undamped.damped_start = false;
  const std::string key = fmt::format("{}-{}", step_label(settings, preset), particles);
  if (key != state_key_) {
    // A state file has no place for an evolved density.
    const bool is_shared = !states_.empty() && preset == Preset::published;
    const bool is_stored = is_shared && std::filesystem::exists(states_ / key);
    lead_in_figures_.clear();
    if (recount_ || !is_stored) lead_in(scene, initial, undamped);
    if (is_shared && !is_stored) store(state_, states_ / key);
    if (is_stored) load(states_ / key, initial.position.size(), state_);
    state_key_ = key;
  }

  const std::shared_ptr<Simulation> simulation =
      Simulation::create(scene, initial, undamped, backend, threads_);
  const auto last = std::make_shared<StepResult>();
  const auto work = [simulation, last] {
    const double before = simulation->seconds().total;
    *last = simulation->step();
    return simulation->seconds().total - before;
  };

  const auto figures = [this, simulation, last, conventions = scene.conventions,
                        pairs = 0.0](double seconds) mutable {
    if (pairs == 0) pairs = useful_pairs(state_, conventions, threads_);
    const PhaseTimes& spent = simulation->seconds();
    const double ns_per_share = 1e9 * seconds / static_cast<double>(state_.size()) / spent.total;
    std::map<std::string, double> result{{"pairs_per_second", pairs / seconds},
                                         {"solver_iterations", last->convergence.iterations},
                                         {"neighbours_ns", ns_per_share * spent.neighbours},
                                         {"density_ns", ns_per_share * spent.density},
                                         {"forces_ns", ns_per_share * spent.forces},
                                         {"pressure_ns", ns_per_share * spent.pressure}};
    result.insert(lead_in_figures_.begin(), lead_in_figures_.end());
    return result;
  };
  return {state_.size(), work, figures, [this, simulation] { simulation->restore(state_); }};
}

void Workloads::lead_in(const Scene& scene, const InitialState& initial,
                        const SolverSettings& settings) {
  // The first SIMD back end, which every machine of an architecture has, so that all of them reach
  // the same state and the same counts.
  const std::vector<Backend> backends = available_backends();
  const auto simd = std::find_if(backends.begin(), backends.end() - 1,
                                 [](const Backend& backend) { return backend.simd != nullptr; });
  const auto simulation =
      Simulation::create(scene, initial, settings, *simd, Team::default_threads());
  double iterations = 0;
  double compression = 0;
  while (simulation->time() < (scene.preset == Preset::published ? dam_time : accurate_dam_time)) {
    const StepResult step = simulation->step();
    iterations += step.convergence.iterations + step.divergence_iterations;
    compression += step.dt * simulation->compression().mean;
  }
  state_ = simulation->particles();
  lead_in_figures_ = {{"lead_in_iterations", iterations},
                      {"density_error", compression / simulation->time()}};
}

}  // namespace sphbench
