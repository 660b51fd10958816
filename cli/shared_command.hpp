#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// The processes that were started with one command line.
struct CommandTeam {
  Communicator& ranks;
  /// This rank's share of its host's cores.
  int default_threads;
  /// The launcher has started other tasks, but not in a way that lets MPI find them.
  bool has_unseen_peers = false;
};

/// Starts MPI if a launcher offers it, and calls perform(). All ranks of a team end with one code,
/// and only one reports an error.
ExitCode perform_as_team(const std::vector<std::string>& words,
                         const std::function<ExitCode(const CommandTeam&)>& perform);

}  // namespace sphbench
