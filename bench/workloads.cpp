#include "bench/workloads.hpp"

#include <fmt/format.h>

#include "solvers/initial_state.hpp"
#include "solvers/simulation.hpp"
#include "solvers/solver_table.hpp"
#include "verification/builtin_scene.hpp"
#include "verification/pass_table.hpp"

namespace sphbench {
namespace {

constexpr std::uint64_t cloud_seed = 1;
// The dam has begun to flow, and its lattice has broken up.
constexpr double dam_time = 0.3;

std::vector<const PassEntry*> rows_of(const std::string& name) {
  const auto row = [](std::string_view pass) { return &find_named(pass_table(), pass, "pass"); };
  if (name == "neighbours") return {};
  if (name == "jacobi-iteration") return {row("pressure-acceleration"), row("iisph-jacobi")};
  return {row(name)};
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
    useful_pairs_ = rig->neighbourhood.useful_pairs();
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
  const auto useful = static_cast<double>(useful_pairs_);
  const auto stored = static_cast<double>(rig->neighbourhood.stored_pairs());
  double bytes = 0;
  double flops = 0;
  for (const PassEntry* row : rows) {
    row->prepare(*rig);
    bytes += row->cost.bytes_per_pair * stored +
             row->cost.bytes_per_particle * static_cast<double>(particles);
    flops += row->cost.flops_per_pair * useful;
  }

  const auto repeat = [rig, rows] {
    double seconds = 0;
    {
      const ScopedTimer timer(seconds);
      if (rows.empty()) rig->neighbourhood.search(rig->position);
      for (const PassEntry* row : rows) row->run(*rig);
    }
    return seconds;
  };
  const bool visits_pairs = rows.empty() || flops > 0;
  const MachineLimits* limits = has_limits && !rows.empty() ? &limits_[backend.name] : nullptr;
  const auto figures = [=](double seconds) {
    std::map<std::string, double> result;
    if (visits_pairs) {
      result = {{"pairs_per_second", useful / seconds}, {"padding", stored / useful - 1}};
    }
    if (limits != nullptr) {
      result["stream_limit_bytes_per_second"] = limits->bytes_per_second;
      result["fma_limit_flops_per_second"] = limits->flops_per_second;
      result["of_stream_limit"] = bytes / seconds / limits->bytes_per_second;
      result["of_fma_limit"] = flops / seconds / limits->flops_per_second;
    }
    return result;
  };
  return {particles, repeat, figures};
}

Workload Workloads::step(const SolverSettings& settings, const Backend& backend,
                         std::size_t particles) {
  rig_.reset();
  rig_key_.clear();
  const Scene scene = find_scene("breaking-dam").with_particles(static_cast<double>(particles));
  const InitialState initial = make_initial_state(scene);
  SolverSettings undamped = settings;
  undamped.damped_start = false;
  const std::string key = fmt::format("{}/{}", label_of(settings), particles);
  if (key != state_key_) {
    const auto lead_in =
        Simulation::create(scene, initial, undamped, find_backend("auto"), Team::default_threads());
    while (lead_in->time() < dam_time) lead_in->step();
    state_ = lead_in->particles();
    state_key_ = key;
  }

  const std::shared_ptr<Simulation> simulation =
      Simulation::create(scene, initial, undamped, backend, threads_);
  const auto last = std::make_shared<StepResult>();
  const auto repeat = [this, simulation, last] {
    simulation->restore(state_);
    const double before = simulation->seconds().total;
    *last = simulation->step();
    return simulation->seconds().total - before;
  };

  VectorField<float> position = converted<float>(state_.position);
  Team team(threads_);
  Neighbourhood<float> neighbourhood(find_backend("scalar"), scene.conventions, {}, team);
  neighbourhood.search(position);
  const auto figures = [simulation, last, count = static_cast<double>(state_.size()),
                        pairs = static_cast<double>(neighbourhood.useful_pairs())](double seconds) {
    const PhaseTimes& spent = simulation->seconds();
    const double ns_per_share = 1e9 * seconds / count / spent.total;
    return std::map<std::string, double>{{"pairs_per_second", pairs / seconds},
                                         {"solver_iterations", last->convergence.iterations},
                                         {"neighbours_ns", ns_per_share * spent.neighbours},
                                         {"density_ns", ns_per_share * spent.density},
                                         {"forces_ns", ns_per_share * spent.forces},
                                         {"pressure_ns", ns_per_share * spent.pressure}};
  };
  return {state_.size(), repeat, figures};
}

}  // namespace sphbench
