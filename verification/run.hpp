#pragma once

#include <functional>
#include <optional>

#include "kernels/backend.hpp"
#include "solvers/settings.hpp"
#include "verification/builtin_scene.hpp"

namespace sphbench {

struct RunRequest {
  Scene scene;
  SolverSettings settings;
  Backend backend;
  int threads = 1;
  /// Adds its measurements and pictures. Null for a scene from a file.
  const BuiltinScene* builtin = nullptr;
  /// Replaces the scene's duration.
  std::optional<std::size_t> steps{};

  /// Called with the fraction done.
  std::function<void(double)> on_progress{};
  /// Called with the first state, every `frames_every`-th, and the last. 0 means only the ends.
  std::function<void(const Particles&, std::size_t step, double time)> on_frame{};
  std::size_t frames_every = 0;
};

/// Simulates and samples. The record has the two checks that any run must pass: it did not blow
/// up, and no particle escaped. Throws InputError.
RunRecord run_scene(const RunRequest& request, const InitialState& initial);

/// Adds the compression check, and the checks of a built-in scene.
void judge_run(const RunRequest& request, RunRecord& run);

}  // namespace sphbench
