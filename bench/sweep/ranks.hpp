#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "bench/sweep/launch.hpp"

namespace sphbench {

/// The processes that share a sweep through MPI, which is started only where a launcher offers it.
/// Work is numbered, and results travel as text, so only the leader needs the output folder.
/// Without MPI each process leads, and they share the runs through that folder.
class Ranks {
 public:
  using Take = std::function<std::optional<std::size_t>()>;
  /// Takes the item, its result, and the rank that made it.
  using Keep = std::function<void(std::size_t, const std::string&, int)>;

  /// Ranks work together only if they have the same `plan`, which is not negative. A user who has
  /// split the sweep into shards needs no MPI, unless mpirun was asked for as well.
  Ranks(int plan, bool is_sharded);
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  bool leads() const { return rank_ == 0; }
  const Launch& launch() const { return launch_; }
  const HostShare& host() const { return host_; }
  /// The launcher has started other tasks, of which MPI knows nothing.
  bool has_unseen_peers() const { return launch_.has_several_tasks && world_size_ == 1; }

  /// The leader answers those who wait: keeps each one's result, and gives it the next item.
  void serve(const Take& take, const Keep& keep);
  /// Serves until every rank has asked once. MPI has just started them together.
  void hand_out_first_items(const Take& take, const Keep& keep);
  void serve_until_all_are_done(const Take& take, const Keep& keep);

  /// Any other rank performs items until the leader has no more.
  void work(const std::function<std::string(std::size_t)>& perform) const;

 private:
  void start_mpi(int plan);

  Launch launch_;
  HostShare host_;
  /// MPI's handle of those with our plan, as an integer, so that this header needs no MPI.
  std::optional<int> team_;
  int rank_ = 0, size_ = 1, world_size_ = 1;
  /// The ranks that have not yet been told to stop.
  int working_ = 0;
  int greeted_ = 0;
};

}  // namespace sphbench
