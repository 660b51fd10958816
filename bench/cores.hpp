#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "os/allowance.hpp"
#include "os/os.hpp"

namespace sphbench {

/// Pins this thread, and so the programs that it starts, until the end of its scope.
class Cores {
 public:
  void release() const { pin_.reset(); }

  /// How many can be kept busy, which under a CPU quota is fewer than may be used.
  std::size_t size() const { return os::cores_within(os::group_limits(), cores_.size()); }

  /// Each turn takes other cores, so that one busy core spoils only its own rounds.
  void pin(std::size_t turn, std::size_t count) const {
    std::vector<int> chosen;
    for (std::size_t k = 0; k < std::min(count, cores_.size()); ++k) {
      chosen.push_back(cores_[(turn + k) % cores_.size()]);
    }
    pin_.emplace(chosen);
  }

 private:
  std::vector<int> cores_ = os::allowed_cores();
  mutable std::optional<os::ScopedPin> pin_;
};

}  // namespace sphbench
