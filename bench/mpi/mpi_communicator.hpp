#pragma once

#include <functional>
#include <memory>

#include "bench/mpi/job.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// A job's team, for sharing one scene.
class TeamCommunicator : public Communicator {
 public:
  /// Null unless the team has several ranks. The job must outlive it.
  static std::unique_ptr<TeamCommunicator> of(const MpiJob& job);

  /// For an error that may be this rank's alone. Of all that fail, the lowest calls say(). If every
  /// rank has failed, each returns that one's code. Otherwise the job is aborted with it.
  virtual int end_after_failure(int code, const std::function<void()>& say) = 0;

 protected:
  using Communicator::Communicator;
};

}  // namespace sphbench
