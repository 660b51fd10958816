#pragma once

#include "bench/peers/dualsphysics_case.hpp"

namespace sphbench {

/// Lets DualSPHysics load a case, for one step. `case_file` is the XML that GenCase wrote, with its
/// .bi4 beside it. Throws InputError for a case that we cannot run, and std::runtime_error if the
/// program fails.
DualsphysicsCase load_dualsphysics_case(const std::string& executable,
                                        const std::filesystem::path& case_file,
                                        const std::filesystem::path& scratch_parent);

/// Runs the case for as long as `ours`, on as many threads. Its time leaves out that of its frames.
RunRecord run_dualsphysics(const std::string& executable, const std::filesystem::path& case_file,
                           const RunRequest& ours, const std::filesystem::path& scratch_parent);

/// Our run, in as many steps as the peer took. Each program evolves a density of its own, which
/// need not show a loss of volume. So both records hold the compression of one measure: the density
/// sum over the fluid alone.
RunRecord run_beside_dualsphysics(RunRequest request, const InitialState& initial,
                                  const RunRecord& theirs);

}  // namespace sphbench
