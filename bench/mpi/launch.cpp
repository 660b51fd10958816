#include "bench/mpi/launch.hpp"

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <string>

namespace sphbench {
namespace {

std::size_t leading_count(const char* text) {
  return static_cast<std::size_t>(std::clamp(std::strtol(text, nullptr, 10), 0L, 1L << 30));
}

/// From Slurm's list for all nodes, such as "4(x2),3". 0 if it has none for this one.
std::size_t tasks_on_node(const char* list, std::size_t node) {
  std::istringstream entries(list);
  for (std::string entry; std::getline(entries, entry, ',');) {
    const std::size_t times = entry.find("(x");
    const std::size_t nodes = times == std::string::npos ? 1 : leading_count(&entry[times + 2]);
    if (node < nodes) return leading_count(entry.c_str());
    node -= nodes;
  }
  return 0;
}

}  // namespace

Launch launch_from(const std::function<const char*(const char*)>& variable) {
  const auto first_of = [&](std::initializer_list<const char*> names) -> const char* {
    const auto* const set = std::find_if(names.begin(), names.end(), variable);
    return set == names.end() ? nullptr : variable(*set);
  };
  const auto count = [&](std::initializer_list<const char*> names) {
    const char* const text = first_of(names);
    return text == nullptr ? 0 : leading_count(text);
  };
  Launch launch;
  launch.rank =
      static_cast<int>(count({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "SLURM_PROCID"}));
  // A batch script has SLURM_NTASKS too, and is still one process. Only a task of srun has a step.
  const bool in_step =
      first_of({"SLURM_STEP_NUM_TASKS", "SLURM_STEP_ID", "SLURM_STEPID"}) != nullptr;
  const std::size_t mpi_size = count({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"});
  const std::size_t tasks =
      mpi_size > 0 || !in_step ? mpi_size : count({"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"});
  // PMIx puts no size in the environment, and MPI aborts where there is no server to ask.
  const bool has_pmix =
      variable("PMIX_RANK") != nullptr &&
      first_of({"PMIX_SERVER_URI41", "PMIX_SERVER_URI4", "PMIX_SERVER_URI3", "PMIX_SERVER_URI21",
                "PMIX_SERVER_URI2", "PMIX_SERVER_URI"}) != nullptr;
  launch.is_by_mpirun = mpi_size > 1;
  launch.offers_mpi = launch.is_by_mpirun || (has_pmix && tasks != 1);
  launch.offers_only_slurms_pmi = in_step && variable("PMI_SIZE") != nullptr &&
                                  variable("OMPI_COMM_WORLD_SIZE") == nullptr && !has_pmix;
  launch.has_several_tasks = tasks > 1 || launch.rank > 0;

  std::size_t on_host = count({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"});
  if (on_host == 0 && in_step) {
    const char* const list = first_of({"SLURM_STEP_TASKS_PER_NODE", "SLURM_TASKS_PER_NODE"});
    on_host = list == nullptr ? tasks / std::max<std::size_t>(count({"SLURM_STEP_NUM_NODES"}), 1)
                              : tasks_on_node(list, count({"SLURM_NODEID"}));
    const std::size_t each = count({"SLURM_CPUS_PER_TASK"});
    const std::size_t cores = each > 0 ? each * on_host : count({"SLURM_CPUS_ON_NODE"});
    if (cores > 0) launch.cores_on_host = cores;
  }
  launch.ranks_on_host = std::max<std::size_t>(on_host, 1);
  return launch;
}

}  // namespace sphbench
