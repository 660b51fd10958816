#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace sphbench {

/// Runs a program without a shell and waits for it. `environment` holds NAME=VALUE entries that
/// replace or add to this process's. Returns the exit code, or 128 plus the signal that ended it.
/// After a positive timeout it is killed, and `timed_out` returned. Throws InputError if it cannot
/// be started.
int run_child(std::vector<std::string> command, std::vector<std::string> environment,
              const std::filesystem::path& out, const std::filesystem::path& err,
              double timeout_seconds = 0);

inline constexpr int timed_out = -1;

}  // namespace sphbench
