#include "bench/peers/splishsplash.hpp"

#include <algorithm>
#include <cmath>

#include "io/outputs/output_file.hpp"
#include "io/outputs/scratch_folder.hpp"
#include "io/particles/particle_table.hpp"
#include "io/text/json_object.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

// Where the peer misses the file's tolerance by more than this, we also run at what it reached.
constexpr double missed_tolerance = 1.5;

namespace fs = std::filesystem;

/// The same scene with other export settings, and paths that hold from any folder.
std::string exporting_copy(const fs::path& scene_file, const RunRequest& ours) {
  nlohmann::json scene = read_json(scene_file);
  double interval = ours.scene.duration / peer_frames;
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
  FrameCompression frames;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, missing)) {
    if (const auto frame = compression_in(entry.path(), rest_density))
      frames.add(frame->mean, frame->max);
  }
  return frames.total();
}

}  // namespace

RunRecord run_splishsplash(const std::string& executable, const fs::path& scene_file,
                           const RunRequest& ours, const fs::path& scratch_parent) {
  const ScratchFolder scratch(scratch_parent);
  const fs::path scene = scratch.path() / "scene.json";
  write_file(scene, exporting_copy(scene_file, ours));
  // Averages come before totals in this log.
  const PeerLog log({executable, "--no-gui", "--no-initial-pause", "--no-cache", "--output-dir",
                     scratch.path().string(), scene.string()},
                    ours.threads, scratch.path());
  RunRecord run = peer_record(ours, "splishsplash");
  const double step_ms = log.required("Average time: SimStep: ");
  const double dt = log.required("Average number: Time step size: ");
  run.particles = static_cast<std::size_t>(log.required("Number of fluid particles: "));
  run.boundary_particles =
      static_cast<std::size_t>(log.number("Number of boundary particles: ").value_or(0));
  run.steps = static_cast<std::size_t>(std::max(1.0, std::round(ours.scene.duration / dt)));
  run.iterations_mean = log.number(" - iterations: ").value_or(0);
  run.divergence_iterations_mean = log.number(" - iterationsV: ").value_or(0);
  const auto seconds_in = [&](const std::string& timer) {
    return log.number("Average time: " + timer + ": ").value_or(0) / 1e3 *
           static_cast<double>(run.steps);
  };
  run.seconds.total = step_ms / 1e3 * static_cast<double>(run.steps);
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

}  // namespace sphbench
