#include "bench/mpi/mpi_communicator.hpp"

#ifdef SPHBENCH_HAS_MPI

#include <mpi.h>

#include <chrono>
#include <limits>
#include <map>
#include <stdexcept>
#include <thread>

namespace sphbench {
namespace {

using namespace std::chrono_literals;

// MPI counts in an int.
constexpr std::size_t longest_message = std::size_t{1} << 30;
// For the others to meet the same error, as all do with bad input.
constexpr auto time_to_agree = 2s;
// For a notice to cross the network, and for an abort to arrive.
constexpr auto time_to_hear = 500ms;
constexpr auto time_to_be_aborted = 10s;

/// MPI's operators carry no state, and only one thread calls MPI.
struct Reduction {
  Communicator::Merge merge = nullptr;
  std::size_t bytes = 0;
} current_reduction;

// NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the signature.
void apply_reduction(void* others, void* totals, int* count, MPI_Datatype* /*type*/) {
  const auto [merge, bytes] = current_reduction;
  for (std::size_t k = 0; k < static_cast<std::size_t>(*count); ++k)
    merge(static_cast<char*>(totals) + k * bytes, static_cast<char*>(others) + k * bytes);
}

bool ends_within(std::chrono::milliseconds time, MPI_Request& request) {
  const auto end = std::chrono::steady_clock::now() + time;
  for (int done = 0;; std::this_thread::sleep_for(1ms)) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0 || std::chrono::steady_clock::now() > end) return done != 0;
  }
}

class MpiCommunicator final : public TeamCommunicator {
 public:
  explicit MpiCommunicator(const MpiJob& job)
      : TeamCommunicator(job.rank(), static_cast<std::size_t>(job.size()), job.host().ranks),
        team_(MPI_Comm_f2c(job.team())) {
    MPI_Comm_dup(team_, &failures_);
    MPI_Op_create(apply_reduction, 1, &reduction_);
  }
  MpiCommunicator(const MpiCommunicator&) = delete;
  MpiCommunicator& operator=(const MpiCommunicator&) = delete;
  ~MpiCommunicator() override {
    for (auto& [bytes, type] : types_) MPI_Type_free(&type);
    MPI_Op_free(&reduction_);
  }

  // Open MPI moves a long message only while it is being called.
  void progress() override {
    if (requests_.empty()) return;
    int done = 0;
    MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) requests_.clear();
  }

  // NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): a request that never ends is the signal.
  int end_after_failure(int code, const std::function<void()>& say) override {
    // The buffers of messages under way have gone with the stack, so MPI must not go on.
    if (requests_.empty()) {
      int leaders_code = rank() == 0 ? code : 0;
      MPI_Request agreement = MPI_REQUEST_NULL;
      MPI_Iallreduce(MPI_IN_PLACE, &leaders_code, 1, MPI_INT, MPI_MAX, failures_, &agreement);
      if (ends_within(time_to_agree, agreement)) {
        if (leads()) say();
        return leaders_code;
      }
      if (!is_lowest_to_fail()) std::this_thread::sleep_for(time_to_be_aborted);
    }
    say();
    MPI_Abort(MPI_COMM_WORLD, code);
    return code;
  }

 private:
  bool is_lowest_to_fail() {
    MPI_Request notice = MPI_REQUEST_NULL;
    for (int higher = rank() + 1; higher < static_cast<int>(size()); ++higher)
      MPI_Isend(nullptr, 0, MPI_BYTE, higher, 0, failures_, &notice);
    MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, failures_, &notice);
    return !ends_within(time_to_hear, notice);
  }
  // NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

  // As one item, or MPI could hand the operator a part of it.
  void reduce_bytes(void* value, std::size_t bytes, Merge merge) override {
    const auto [type, is_new] = types_.try_emplace(bytes);
    if (is_new) {
      MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &type->second);
      MPI_Type_commit(&type->second);
    }
    current_reduction = {merge, bytes};
    MPI_Allreduce(MPI_IN_PLACE, value, 1, type->second, reduction_, team_);
  }

  void gather_bytes(const void* own, std::span<const std::size_t> bytes, void* all) override {
    std::vector<int> counts;
    std::vector<int> starts;
    std::size_t total = 0;
    for (const std::size_t count : bytes) {
      counts.push_back(static_cast<int>(count));
      starts.push_back(static_cast<int>(total));
      total += count;
    }
    if (total > std::numeric_limits<int>::max())
      throw std::length_error("the ranks would have to gather over 2 GB; the walls are too large");
    MPI_Allgatherv(own, counts[static_cast<std::size_t>(rank())], MPI_BYTE, all, counts.data(),
                   starts.data(), MPI_BYTE, team_);
  }

  void swap_counts(const std::size_t* to_each, std::size_t* from_each) override {
    MPI_Alltoall(to_each, sizeof(*to_each), MPI_BYTE, from_each, sizeof(*to_each), MPI_BYTE, team_);
  }

  void post(std::span<const Message> sends, std::span<const Message> receives) override {
    const auto post_each = [&](std::span<const Message> messages, const auto& call) {
      for (const auto& [peer, data, bytes] : messages) {
        for (std::size_t done = 0; done < bytes; done += longest_message) {
          call(static_cast<char*>(data) + done,
               static_cast<int>(std::min(bytes - done, longest_message)), MPI_BYTE, peer, 0, team_,
               &requests_.emplace_back());
        }
      }
    };
    post_each(receives, MPI_Irecv);
    post_each(sends, MPI_Isend);
  }

  void wait() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

  MPI_Comm team_;
  /// Ranks that have failed meet here, while the others may be in any call on the team.
  MPI_Comm failures_ = MPI_COMM_NULL;
  MPI_Op reduction_ = MPI_OP_NULL;
  std::map<std::size_t, MPI_Datatype> types_;
  std::vector<MPI_Request> requests_;
};

}  // namespace

std::unique_ptr<TeamCommunicator> TeamCommunicator::of(const MpiJob& job) {
  return job.size() > 1 ? std::make_unique<MpiCommunicator>(job) : nullptr;
}

}  // namespace sphbench

#else

std::unique_ptr<sphbench::TeamCommunicator> sphbench::TeamCommunicator::of(const MpiJob& /*job*/) {
  return nullptr;
}

#endif
