#pragma once

#include "bench/peers/peer.hpp"

namespace sphbench {

/// Runs SPlisHSPlasH's SPHSimulator on a scene file that `ours` was read from, for the same time
/// and on as many threads. Times and iterations come from its log, and the compression from about
/// 80 frames that it exports outside its timed step. Throws std::runtime_error if it fails.
RunRecord run_splishsplash(const std::string& executable, const std::filesystem::path& scene_file,
                           const RunRequest& ours, const std::filesystem::path& scratch_parent);

/// Our runs for one file, each with the name of its variant.
std::vector<std::pair<std::string, SolverSettings>> variants_for(const SolverSettings& file,
                                                                 const RunRecord& peer);

}  // namespace sphbench
