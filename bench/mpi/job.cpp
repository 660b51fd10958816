#include "bench/mpi/job.hpp"

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <vector>

#include "bench/cores.hpp"
#include "os/allowance.hpp"

#ifdef SPHBENCH_HAS_MPI
#include <mpi.h>
#endif

namespace sphbench {

MpiJob::MpiJob(int plan, bool is_wanted) : launch_(launch_from(std::getenv)) {
  // Without a word from the launcher, its ranks are taken to have the same cores.
  host_ = {launch_.ranks_on_host, launch_.cores_on_host.value_or(Cores().size())};
  if (launch_.offers_mpi && (launch_.is_by_mpirun || is_wanted)) start_mpi(plan);
  host_.cores = std::min(host_.cores, os::job_cores());
}

#ifdef SPHBENCH_HAS_MPI

namespace {

/// The cores that any rank on this host may use, whether they are bound apart or not.
HostShare share_of_host() {
  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  int ranks = 1;
  MPI_Comm_size(host, &ranks);
  const std::vector<int> own = os::allowed_cores();
  int last = 0;
  for (const int core : own) last = std::max(last, core);
  MPI_Allreduce(MPI_IN_PLACE, &last, 1, MPI_INT, MPI_MAX, host);
  std::vector<int> used(static_cast<std::size_t>(last) + 1);
  for (const int core : own) used[static_cast<std::size_t>(core)] = 1;
  MPI_Allreduce(MPI_IN_PLACE, used.data(), last + 1, MPI_INT, MPI_MAX, host);
  MPI_Comm_free(&host);
  return {static_cast<std::size_t>(ranks),
          static_cast<std::size_t>(std::count(used.begin(), used.end(), 1))};
}

}  // namespace

void MpiJob::start_mpi(int plan) {
#ifdef OPEN_MPI
  if (launch_.offers_only_slurms_pmi) return;
#endif
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_size(MPI_COMM_WORLD, &world_size_);
  // An MPI that does not know this launcher makes each task a world of its own.
  if (world_size_ > 1) host_ = share_of_host();
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, plan, 0, &team);
  team_ = MPI_Comm_c2f(team);
  MPI_Comm_rank(team, &rank_);
  MPI_Comm_size(team, &size_);
}

MpiJob::~MpiJob() {
  // After an error the others are still waiting. Leaving without this makes the launcher end them.
  if (team_ && std::uncaught_exceptions() == 0) MPI_Finalize();
}

#else

void MpiJob::start_mpi(int /*plan*/) {}
MpiJob::~MpiJob() = default;

#endif

}  // namespace sphbench
