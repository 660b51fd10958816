#pragma once

#include <optional>

#include "bench/mpi/launch.hpp"

namespace sphbench {

/// MPI from its start to its end. It is started only where a launcher offers it.
class MpiJob {
 public:
  /// Ranks form a team only if they have the same `plan`, which is not negative. With `is_wanted`
  /// false, only mpirun starts MPI, and srun does not.
  MpiJob(int plan, bool is_wanted);
  MpiJob(const MpiJob&) = delete;
  MpiJob& operator=(const MpiJob&) = delete;
  ~MpiJob();

  /// Within the team.
  int rank() const { return rank_; }
  int size() const { return size_; }
  /// MPI's handle of the team, as an integer, so that this header needs no MPI.
  int team() const { return team_.value_or(0); }
  const Launch& launch() const { return launch_; }
  const HostShare& host() const { return host_; }
  /// The launcher has started other tasks, of which MPI knows nothing.
  bool has_unseen_peers() const { return launch_.has_several_tasks && world_size_ == 1; }

 private:
  void start_mpi(int plan);

  Launch launch_;
  HostShare host_;
  std::optional<int> team_;
  int rank_ = 0, size_ = 1, world_size_ = 1;
};

}  // namespace sphbench
