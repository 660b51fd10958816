#pragma once

#include <cstddef>
#include <functional>
#include <optional>

namespace sphbench {

/// What a launcher's variables say of this process: those of Open MPI, MPICH, PMIx and Slurm.
struct Launch {
  /// MPI can be started, and may find other ranks.
  bool offers_mpi = false;
  /// By mpirun or mpiexec, so MPI is surely meant. srun also starts unrelated tasks.
  bool is_by_mpirun = false;
  /// As `srun --mpi=pmi2` does, under which Open MPI aborts unless it was specially built.
  bool offers_only_slurms_pmi = false;
  bool has_several_tasks = false;
  int rank = 0;
  std::size_t ranks_on_host = 1;
  /// That those ranks have between them.
  std::optional<std::size_t> cores_on_host;
};

/// `variable` is as getenv.
Launch launch_from(const std::function<const char*(const char*)>& variable);

/// The cores that the job has on this host, and the ranks that share them.
struct HostShare {
  std::size_t ranks = 1, cores = 1;

  std::size_t cores_of_a_rank() const { return cores > ranks ? cores / ranks : 1; }
};

}  // namespace sphbench
