#include "bench/sweep/sweep.hpp"

#include <fmt/format.h>

#include <boost/crc.hpp>
#include <deque>
#include <map>
#include <set>

#include "bench/cores.hpp"
#include "io/outputs/earlier_results.hpp"
#include "io/outputs/output_file.hpp"
#include "io/results/merge.hpp"
#include "io/results/results_json.hpp"
#include "io/system/machine.hpp"
#include "io/text/json_object.hpp"
#include "io/text/text_file.hpp"
#include "kernels/threads/team.hpp"
#include "os/os.hpp"
#include "solvers/setup/initial_state.hpp"
#include "verification/judges/theory_error.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

// Of a run's time. Beyond the noise of a shared machine, and well under the half that one
// competitor for the core takes.
constexpr double tolerated_waiting = 0.2;
// Far above a debug build.
constexpr std::size_t max_program_bytes = std::size_t{4} << 30;

const std::string& this_build() {
  static const std::string hash = sweep_key(read_bytes(os::this_program(), max_program_bytes), {});
  return hash;
}

std::string length_of(const RunRequest& request) {
  return request.steps ? fmt::format("{} steps", *request.steps)
                       : fmt::format("{:g} s", request.scene.duration);
}

/// Empty at the defaults, so that stored sweeps keep their keys.
std::string tension_of(const Scene& s) {
  return s.sigma > 0 ? fmt::format(" sigma {:g} {:g}", s.sigma, s.contact_angle) : "";
}

std::string set_up_of(const RunRequest& request) {
  const Scene& s = request.scene;
  const Conventions& c = s.conventions;
  // In units of the spacing, so that sizes of one scene share their set-up.
  const std::string physics =
      fmt::format("{} {} {:g} {:g} {:g} {:g} {} {:g} {:g} {:g} {:g} {} {:g}", c.dim,
                  name_of(kernel_names, c.kernel), c.support / c.spacing, c.mass / c.cell_volume(),
                  c.rest_density, length(s.gravity), name_of(viscosity_names, s.viscosity.model),
                  s.viscosity.coefficient, s.cohesion, s.cohesion > 0 ? s.cohesion_core : 0,
                  s.colour_tension, name_of(wall_names, s.walls), s.interface_tension);
  return fmt::format(
      "{}{}, physics {:.6}", length_of(request),
      s.preset == Preset::published ? "" : ", " + name_of(preset_names, s.preset),
      sweep_key(
          physics + (s.has_friction() ? " no-slip" : "") + tension_of(s) +
              (s.wall_barrier ? "" : " no-barrier") +
              (s.has_solid_matter() && s.elasticity == Elasticity::corrected ? " corrected" : ""),
          {}));
}

std::string problem_of(const RunRequest& request) {
  const Scene& s = request.scene;
  const std::string physics = fmt::format(
      "{} {:g} {:g} {} {:g} {:g} {:g} {:g} {}", s.conventions.dim, s.conventions.rest_density,
      length(s.gravity),
      s.viscosity.model == ViscosityModel::artificial && s.viscosity.coefficient > 0,
      s.viscosity.coefficient, s.cohesion, s.colour_tension, s.interface_tension, s.has_friction());
  return fmt::format("{}, physics {:.6}", length_of(request),
                     sweep_key(physics + tension_of(s), {}));
}

/// The scene's checks become measurements: their limits are meant for its own size and settings.
void measure_against_theory(const SweepItem& item, const RunRequest& request, RunRecord& run) {
  request.builtin->judge(request.scene, run);
  std::vector<Check> figures = run.checks;
  if (std::optional<Check> error = theory_error_of(*request.builtin, run, item.chosen_error))
    figures.push_back({theory_error_name, error->value, 0, error->unit});
  for (const Check& figure : figures) {
    run.measurements[figure.name] = figure.value;
    run.units.erase(figure.name);
    if (figure.unit != "fraction") run.units[figure.name] = figure.unit;
  }
  run.checks.clear();
}

/// The text of a results file with this one run.
std::string perform(const SweepItem& item, SweepGoal goal, const HostShare& host,
                    std::function<void(double)> on_step) {
  Results part = start_results(goal == SweepGoal::order ? "converge" : "sweep");
  part.sweep = Sweep{{item.key}, goal};
  RunRequest request = item.make();
  if (!item.sets_threads) {
    request.threads = std::min(request.threads, static_cast<int>(host.cores_of_a_rank()));
  }
  request.gives_up = true;
  request.on_progress = std::move(on_step);
  const InitialState initial = make_initial_state(request.scene);
  part.warnings = initial.warnings;
  const double waited_before = Team::seconds_short_of_cores();
  double seconds = 0;
  {
    const ScopedTimer timer(seconds);
    part.runs.push_back(run_scene(request, initial));
  }
  RunRecord& run = part.runs[0];
  run.checks.clear();  // A run that diverges is a result, which its `failure` states.
  if (!item.error.empty()) measure_against_theory(item, request, run);
  run.sweep = {item.key,
               part.machine.host,
               kind_of(part.machine) + "; commit " + part.machine.commit,
               static_cast<std::size_t>(request.threads) > Cores().size() ||
                   static_cast<std::size_t>(request.threads) * host.ranks > host.cores ||
                   Team::seconds_short_of_cores() - waited_before > tolerated_waiting * seconds,
               set_up_of(request),
               this_build(),
               problem_of(request),
               item.family,
               item.error,
               request.settings.evolved_density};
  return to_json(part);
}

class Store {
 public:
  explicit Store(const SweepRequest& request) : request_(request) {
    prepare_folder(runs_folder(request.out));
    for (const SweepItem& item : request.items) found_[item.key] = written_at(item);
  }

  /// By another process, since this one started.
  bool has_been_saved(const SweepItem& item) const {
    return written_at(item) != found_.at(item.key);
  }

  /// Empty if it is missing, unreadable or another build's.
  std::optional<Results> load(const SweepItem& item, bool complain) const {
    if (!fs::exists(path_of(item))) return std::nullopt;
    std::string cause = "another build made it";
    try {
      Results part = read_results(path_of(item));
      if (part.runs.size() != 1 || !part.sweep) throw InputError("it holds no run of a sweep");
      if (part.runs[0].sweep->build == this_build() || saved_.contains(item.key)) return part;
    } catch (const InputError& error) {
      cause = error.what();
    }
    if (complain) request_.on_news(fmt::format("{} runs again: {}", item.description, cause));
    return std::nullopt;
  }

  void save(const SweepItem& item, const std::string& text) {
    if (saved_.empty()) set_aside_results(request_.out);
    write_file(path_of(item), text);
    saved_.insert(item.key);
  }

 private:
  fs::path path_of(const SweepItem& item) const {
    return runs_folder(request_.out) / (item.key + ".json");
  }

  fs::file_time_type written_at(const SweepItem& item) const {
    std::error_code absent;
    return fs::last_write_time(path_of(item), absent);
  }

  const SweepRequest& request_;
  std::map<std::string, fs::file_time_type> found_;
  /// Another rank may be another build.
  std::set<std::string> saved_;
};

bool lead(const SweepRequest& request, Ranks& ranks, const RunClaims& claims, Results& results) {
  Store store(request);
  results.sweep = Sweep{{}, request.goal, request.least_order};
  for (const SweepItem& item : request.items) results.sweep->planned.push_back(item.key);
  write_file(plan_file(request.out), to_json(results));
  std::deque<std::size_t> waiting;
  std::size_t total = 0;
  for (std::size_t k = request.shard; k < request.items.size(); k += request.shards, ++total) {
    if (request.fresh || !store.load(request.items[k], true)) waiting.push_back(k);
  }
  std::size_t done = total - waiting.size();
  if (done > 0) request.on_news(fmt::format("{} of {} runs are already stored", done, total));
  const auto take = [&]() -> std::optional<std::size_t> {
    for (; !waiting.empty(); ++done) {
      const std::size_t next = waiting.front();
      waiting.pop_front();
      const SweepItem& item = request.items[next];
      if (claims.claim(item.key) && !store.has_been_saved(item)) return next;
    }
    return std::nullopt;
  };
  const auto keep = [&](std::size_t k, const std::string& text, int rank) {
    store.save(request.items[k], text);
    const RunRecord run = results_from(parse_json(text, "a rank's run"), "a rank's run").runs.at(0);
    request.on_news(fmt::format(
        "[{}/{}] {}{}: {}", ++done, total, request.items[k].description,
        rank > 0 ? fmt::format(" on rank {}", rank) : "",
        run.failure.empty() ? fmt::format("{:.3g} s", run.seconds.total) : run.failure));
  };
  ranks.hand_out_first_items(take, keep);
  // The leader runs its share too, and answers the others between its steps.
  while (const std::optional<std::size_t> k = take()) {
    keep(*k,
         perform(request.items[*k], request.goal, ranks.host(),
                 [&](double /*done*/) { ranks.serve(take, keep); }),
         ranks.launch().rank);
  }
  ranks.serve_until_all_are_done(take, keep);

  claims.enter_reports();
  for (std::size_t k = request.shard; k < request.items.size(); k += request.shards) {
    if (!claims.is_anothers(request.items[k].key)) continue;
    request.on_news("No run is left to start; the process that ends last writes the reports");
    return false;
  }
  std::vector<Results> parts{results};
  for (const SweepItem& item : request.items) {
    if (std::optional<Results> part = store.load(item, false)) parts.push_back(std::move(*part));
  }
  results = merge(std::move(parts));
  return true;
}

}  // namespace

bool run_sweep(const SweepRequest& request, Ranks& ranks, const RunClaims* claims,
               Results& results) {
  if (claims == nullptr) {
    ranks.work([&](std::size_t k) {
      return perform(request.items.at(k), request.goal, ranks.host(), {});
    });
    return false;
  }
  if (ranks.has_unseen_peers() && request.shards == 1 && !claims->are_kept()) {
    throw InputError(fmt::format(
        "without MPI the tasks share a sweep through file locks, which {} does not have; launch "
        "with mpirun or `srun --mpi=pmix`, or give each task a --shard",
        request.out.string()));
  }
  return lead(request, ranks, *claims, results);
}

int plan_number(const SweepRequest& request) {
  std::string text = fmt::format("{}/{}", request.shard, request.shards);
  for (const SweepItem& item : request.items) text += item.key;
  return std::stoi(sweep_key(text, {}).substr(0, 7), nullptr, 16);
}

std::string sweep_key(const std::string& text, const Scene& scene) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> hash;  // CRC-64/XZ
  hash.process_bytes(text.data(), text.size());
  for (const Solid& solid : scene.solids) {
    hash.process_bytes(solid.triangles.data(), solid.triangles.size() * sizeof(Triangle));
  }
  for (const ParticleSet& set : scene.particle_sets) {
    for (const std::vector<Vec3d>* field : {&set.position, &set.velocity})
      hash.process_bytes(field->data(), field->size() * sizeof(Vec3d));
  }
  return fmt::format("{:016x}", hash.checksum());
}

}  // namespace sphbench
