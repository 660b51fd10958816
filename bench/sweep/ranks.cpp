#include "bench/sweep/ranks.hpp"

#include <chrono>
#include <thread>

#ifdef SPHBENCH_HAS_MPI
#include <mpi.h>
#endif

namespace sphbench {

Ranks::Ranks(int plan, bool is_sharded) : job_(plan, !is_sharded), working_(job_.size() - 1) {}

void Ranks::hand_out_first_items(const Take& take, const Keep& keep) {
  while (greeted_ + 1 < job_.size()) serve(take, keep);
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

}  // namespace

void Ranks::serve(const Take& take, const Keep& keep) {
  while (working_ > 0) {
    MPI_Comm team = MPI_Comm_f2c(job_.team());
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
  MPI_Comm team = MPI_Comm_f2c(job_.team());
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

void Ranks::serve(const Take& /*take*/, const Keep& /*keep*/) {}
void Ranks::work(const std::function<std::string(std::size_t)>& /*perform*/) const {}

#endif

}  // namespace sphbench
