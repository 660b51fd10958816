#pragma once

#include <filesystem>

#include "verification/run.hpp"

namespace sphbench {

/// Runs SPlisHSPlasH's SPHSimulator on a scene file that `ours` was read from, for the same time
/// and on as many threads. Times and iterations come from its log, and the compression from about
/// 80 frames that it exports outside its timed step. Throws std::runtime_error if it fails.
RunRecord run_peer(const std::string& executable, const std::filesystem::path& scene_file,
                   const RunRequest& ours, const std::filesystem::path& scratch_parent);

}  // namespace sphbench
