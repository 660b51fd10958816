#include "bench/peer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <cmath>

#include "io/outputs/output_file.hpp"
#include "io/outputs/scratch_folder.hpp"
#include "io/particles/particle_table.hpp"
#include "io/system/child_process.hpp"
#include "io/text/json_object.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

// A speed-up counts only at about the same accuracy.
constexpr double compression_ratio_limit = 1.2;
// Where the peer misses the file's tolerance by more than this, we also run at what it reached.
constexpr double missed_tolerance = 1.5;

namespace fs = std::filesystem;

constexpr double frames = 80;
constexpr std::size_t max_log_bytes = std::size_t{1} << 30;

/// The same scene with other export settings, and paths that hold from any folder.
std::string exporting_copy(const fs::path& scene_file, const RunRequest& ours) {
  nlohmann::json scene = read_json(scene_file);
  double interval = ours.scene.duration / frames;
  if (const auto dt = ours.settings.fixed_dt) {
    // An odd number of steps, since compression can alternate from one step to the next.
    interval = *dt * (2 * std::floor(interval / *dt / 2) + 1);
  }
  nlohmann::json& config = scene["Configuration"];
  for (const auto& [key, value] : config.items()) {
    if (key.starts_with("enable") && key.ends_with("Export")) value = false;
  }
  // The peer crashes without it.
  if (!config.contains("simulationMethod")) config["simulationMethod"] = 4;
  config.erase("pauseAt");
  config["stopAt"] = ours.scene.duration;
  config["enableVTKExport"] = true;
  config["dataExportFPS"] = 1 / interval;
  config["particleAttributes"] = "density";
  for (nlohmann::json& body : scene["RigidBodies"]) {
    for (const char* key : {"geometryFile", "particleFile", "mapFile"}) {
      const std::string path = body.value(key, "");
      if (!path.empty()) body[key] = fs::absolute(scene_file.parent_path() / path).string();
    }
  }
  return scene.dump();
}

/// The number after the first `label` in the log. Averages come before totals there.
std::optional<double> logged(const std::string& log, const std::string& label) {
  const std::size_t at = log.find(label);
  if (at == std::string::npos) return std::nullopt;
  const std::size_t start = at + label.size();
  return parse_number(log.substr(start, log.find_first_of(" \r\n", start) - start));
}

/// Empty for the frame at time zero, which is written before any density is computed.
std::optional<DensityError> compression_in(const fs::path& frame, double rest_density) {
  const auto densities =
      read_particles(frame, Columns({Quantity::density})).values.of(Quantity::density);
  if (!densities) throw std::runtime_error("the peer's frames hold no densities");
  DensityError error;
  double total = 0;
  for (const double density : *densities) {
    const double compression = std::max(density / rest_density - 1, 0.0);
    total += density;
    error.mean += compression / static_cast<double>(densities->size());
    error.max = std::max(error.max, compression);
  }
  return total == 0 ? std::nullopt : std::optional(error);
}

DensityError compression_over(const fs::path& folder, double rest_density) {
  DensityError total;
  double count = 0;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, missing)) {
    if (const auto frame = compression_in(entry.path(), rest_density)) {
      total.mean += (frame->mean - total.mean) / ++count;
      total.peak_mean = std::max(total.peak_mean, frame->mean);
      total.max = std::max(total.max, frame->max);
    }
  }
  if (count == 0) throw std::runtime_error("the peer exported no frame with densities");
  return total;
}

}  // namespace

RunRecord run_peer(const std::string& executable, const fs::path& scene_file,
                   const RunRequest& ours, const fs::path& scratch_parent) {
  const ScratchFolder scratch(scratch_parent);
  const fs::path scene = scratch.path() / "scene.json";
  const fs::path log_file = scratch.path() / "log.txt";
  write_file(scene, exporting_copy(scene_file, ours));
  const int status =
      run_child({executable, "--no-gui", "--no-initial-pause", "--no-cache", "--output-dir",
                 scratch.path().string(), scene.string()},
                {fmt::format("OMP_NUM_THREADS={}", ours.threads)}, log_file, log_file);
  const std::string log = read_bytes(log_file, max_log_bytes);
  const auto step_ms = logged(log, "Average time: SimStep: ");
  const auto dt = logged(log, "Average number: Time step size: ");
  const auto particles = logged(log, "Number of fluid particles: ");
  if (status != 0 || !step_ms || !dt || !particles) {
    throw std::runtime_error(
        fmt::format("{} exited with {} and gave no usable timings; it ended: {}", executable,
                    status, log.substr(log.size() - std::min<std::size_t>(log.size(), 300))));
  }

  RunRecord run;
  run.scene = ours.scene.name;
  run.solver = ours.settings.solver;
  run.variant = "peer";
  run.backend = "splishsplash";
  run.threads = ours.threads;
  run.dim = ours.scene.conventions.dim;
  run.spacing = ours.scene.conventions.spacing;
  run.eta = eta_of(ours.settings);
  run.particles = static_cast<std::size_t>(*particles);
  run.boundary_particles =
      static_cast<std::size_t>(logged(log, "Number of boundary particles: ").value_or(0));
  run.simulated_time = ours.scene.duration;
  run.steps = static_cast<std::size_t>(std::max(1.0, std::round(ours.scene.duration / *dt)));
  run.iterations_mean = logged(log, " - iterations: ").value_or(0);
  run.divergence_iterations_mean = logged(log, " - iterationsV: ").value_or(0);
  const auto seconds_in = [&](const std::string& timer) {
    return logged(log, "Average time: " + timer + ": ").value_or(0) / 1e3 *
           static_cast<double>(run.steps);
  };
  run.seconds.total = seconds_in("SimStep");
  run.seconds.neighbours = seconds_in("neighborhood_search");
  run.seconds.forces = seconds_in("computeNonPressureForces");
  run.seconds.pressure = seconds_in("pressureSolve") + seconds_in("divergenceSolve");
  run.density_error = compression_over(scratch.path() / "vtk", ours.scene.conventions.rest_density);
  return run;
}

std::vector<std::pair<std::string, SolverSettings>> variants_for(const SolverSettings& file,
                                                                 const RunRecord& peer) {
  std::vector<std::pair<std::string, SolverSettings>> variants{{"", file}};
  const SolverEntry& solver = find_solver(file.solver);
  if (solver.iterative && peer.density_error.mean > missed_tolerance * eta_of(file)) {
    variants.emplace_back("matched", file).second.eta = peer.density_error.mean;
  }
  if (solver.projects) {
    variants.emplace_back("", file).second.pressure_solve = PressureSolve::accelerated;
  }
  return variants;
}

void judge_against_peer(RunRecord& ours, const RunRecord& theirs) {
  const double compression = ours.density_error.mean;
  ours.checks.push_back({"compression-over-peer",
                         compression == 0 ? 0 : compression / theirs.density_error.mean,
                         compression_ratio_limit, ""});
  ours.checks.push_back(
      {"particle-count-difference",
       std::abs(static_cast<double>(ours.particles) - static_cast<double>(theirs.particles)), 0,
       ""});
}

}  // namespace sphbench
