#pragma once

#include <sched.h>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace sphbench {

/// Pins this thread, and so the programs that it starts, until the end of its scope.
class Cores {
 public:
  Cores() {
    CPU_ZERO(&allowed_);
    sched_getaffinity(0, sizeof allowed_, &allowed_);
    for (std::size_t core = 0; core < CPU_SETSIZE; ++core) {
      if (CPU_ISSET(core, &allowed_)) cores_.push_back(core);
    }
  }
  Cores(const Cores&) = delete;
  Cores& operator=(const Cores&) = delete;
  ~Cores() { release(); }

  void release() const { sched_setaffinity(0, sizeof allowed_, &allowed_); }

  std::size_t size() const { return cores_.size(); }

  /// Each turn takes other cores, so that one busy core spoils only its own rounds.
  void pin(std::size_t turn, std::size_t count) const {
    cpu_set_t chosen;
    CPU_ZERO(&chosen);
    for (std::size_t k = 0; k < std::min(count, size()); ++k) {
      CPU_SET(cores_[(turn + k) % size()], &chosen);
    }
    sched_setaffinity(0, sizeof chosen, &chosen);  // Unpinned, the times are only noisier.
  }

 private:
  cpu_set_t allowed_;
  std::vector<std::size_t> cores_;
};

}  // namespace sphbench
