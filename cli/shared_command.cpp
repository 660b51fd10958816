#include "cli/shared_command.hpp"

#include <algorithm>
#include <cstdio>

#include "bench/mpi/mpi_communicator.hpp"
#include "bench/sweep/sweep.hpp"
#include "cli/failure.hpp"
#include "kernels/threads/team.hpp"
#include "os/os.hpp"

namespace sphbench {
namespace {

/// Equal for command lines that differ only in their threads, as on unlike hosts.
int plan_of(const std::vector<std::string>& words) {
  std::string line;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (words[k] == "--threads") {
      ++k;
    } else if (!words[k].starts_with("--threads=")) {
      line += words[k] + '\n';
    }
  }
  return std::stoi(sweep_key(line, {}).substr(0, 7), nullptr, 16);
}

}  // namespace

ExitCode perform_as_team(const std::vector<std::string>& words,
                         const std::function<ExitCode(const CommandTeam&)>& perform) {
  if (std::ranges::count(words, "--alone") > 0)
    return perform({Communicator::alone(), Team::default_threads()});
  const MpiJob job(plan_of(words), true);
  const std::unique_ptr<TeamCommunicator> team = TeamCommunicator::of(job);
  if (!team)
    return perform({Communicator::alone(), Team::default_threads(), job.has_unseen_peers()});
  // A rank's arrays are small enough for the heap, where each change of its load would leave holes.
  os::return_large_blocks();
  try {
    const int threads =
        std::min(Team::default_threads(), static_cast<int>(job.host().cores_of_a_rank()));
    const ExitCode own = perform({*team, threads});
    // A launcher ends the rest as soon as one rank has left with an error.
    std::fflush(stdout);
    return team->max(own);
  } catch (const std::exception& error) {
    const Failure failure = failure_of(error);
    return static_cast<ExitCode>(
        team->end_after_failure(static_cast<int>(failure.code), [&] { failure.print(); }));
  }
}

}  // namespace sphbench
