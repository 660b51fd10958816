#include "bench/sweep/ranks.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <thread>
#include <vector>

#include "bench/cores.hpp"
#include "os/allowance.hpp"

#ifdef SPHBENCH_HAS_MPI
#include <mpi.h>
#endif

namespace sphbench {

Ranks::Ranks(int plan, bool is_sharded) : launch_(launch_from(std::getenv)) {
  // Without a word from the launcher, its ranks are taken to have the same cores.
  host_ = {launch_.ranks_on_host, launch_.cores_on_host.value_or(Cores().size())};
  if (launch_.offers_mpi && (launch_.is_by_mpirun || !is_sharded)) start_mpi(plan);
  host_.cores = std::min(host_.cores, os::job_cores());
}

void Ranks::hand_out_first_items(const Take& take, const Keep& keep) {
  while (greeted_ + 1 < size_) serve(take, keep);
}

void Ranks::serve_until_all_are_done(const Take& take, const Keep& keep) {
  while (working_ > 0) {
    serve(take, keep);
    // MPI's own waiting would spin, on a core that another rank may be timing itself on.
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

#ifdef SPHBENCH_HAS_MPI

namespace {

// A worker's message has its item's number plus one as its tag, or 0 at first. MPI allows at least
// 32,767, which is above the size of any sweep.
constexpr int no_item = -1;

void wait_without_spinning(MPI_Request& request) {
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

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

void Ranks::start_mpi(int plan) {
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
  working_ = size_ - 1;
}

Ranks::~Ranks() {
  // After an error the others are still waiting. Leaving without this makes the launcher end them.
  if (team_ && std::uncaught_exceptions() == 0) MPI_Finalize();
}

void Ranks::serve(const Take& take, const Keep& keep) {
  while (working_ > 0) {
    MPI_Comm team = MPI_Comm_f2c(team_.value_or(0));
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, team, &waiting, &status);
    if (waiting == 0) return;
    int bytes = 0;
    MPI_Get_count(&status, MPI_CHAR, &bytes);
    std::string text(static_cast<std::size_t>(bytes), '\0');
    MPI_Recv(text.data(), bytes, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, team,
             MPI_STATUS_IGNORE);
    const std::optional<std::size_t> next = take();
    const int item = next ? static_cast<int>(*next) : no_item;
    MPI_Send(&item, 1, MPI_INT, status.MPI_SOURCE, 0, team);
    if (!next) --working_;
    if (status.MPI_TAG == 0) ++greeted_;
    if (status.MPI_TAG > 0)
      keep(static_cast<std::size_t>(status.MPI_TAG - 1), text, status.MPI_SOURCE);
  }
}

void Ranks::work(const std::function<std::string(std::size_t)>& perform) const {
  MPI_Comm team = MPI_Comm_f2c(team_.value_or(0));
  std::string text;
  for (int item = no_item;; text = perform(static_cast<std::size_t>(item))) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(text.data(), static_cast<int>(text.size()), MPI_CHAR, 0, item + 1, team, &request);
    wait_without_spinning(request);
    MPI_Irecv(&item, 1, MPI_INT, 0, 0, team, &request);
    wait_without_spinning(request);
    if (item == no_item) return;
  }
}

#else

void Ranks::start_mpi(int /*plan*/) {}
Ranks::~Ranks() = default;
void Ranks::serve(const Take& /*take*/, const Keep& /*keep*/) {}
void Ranks::work(const std::function<std::string(std::size_t)>& /*perform*/) const {}

#endif

}  // namespace sphbench
