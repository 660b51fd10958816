#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace sphbench {

/// As the launcher's environment says; 1 without a launcher.
int ranks_on_this_host();

/// The processes that share a sweep. MPI is started only under a launcher with several ranks. Work
/// is numbered, and results travel as text, so only the leader needs the output folder.
class Ranks {
 public:
  using Take = std::function<std::optional<std::size_t>()>;
  /// Takes the item, its result, and the rank that made it.
  using Keep = std::function<void(std::size_t, const std::string&, int)>;

  /// Throws InputError under a launcher if this build has no MPI.
  Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  bool leads() const { return rank_ == 0; }

  /// The leader answers those who wait: keeps each one's result, and gives it the next item.
  void serve(const Take& take, const Keep& keep);
  /// Serves until every rank has asked once. MPI has just started them together.
  void hand_out_first_items(const Take& take, const Keep& keep);
  void serve_until_all_are_done(const Take& take, const Keep& keep);

  /// Any other rank performs items until the leader has no more.
  void work(const std::function<std::string(std::size_t)>& perform) const;

 private:
  int rank_ = 0, size_ = 1;
  /// The ranks that have not yet been told to stop.
  int working_ = 0;
  int greeted_ = 0;
};

}  // namespace sphbench
