#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "bench/mpi/job.hpp"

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

  bool leads() const { return job_.rank() == 0; }
  const Launch& launch() const { return job_.launch(); }
  const HostShare& host() const { return job_.host(); }
  bool has_unseen_peers() const { return job_.has_unseen_peers(); }

  /// The leader answers those who wait: keeps each one's result, and gives it the next item.
  void serve(const Take& take, const Keep& keep);
  /// Serves until every rank has asked once. MPI has just started them together.
  void hand_out_first_items(const Take& take, const Keep& keep);
  void serve_until_all_are_done(const Take& take, const Keep& keep);

  /// Any other rank performs items until the leader has no more.
  void work(const std::function<std::string(std::size_t)>& perform) const;

 private:
  MpiJob job_;
  /// The ranks that have not yet been told to stop.
  int working_;
  int greeted_ = 0;
};

}  // namespace sphbench
