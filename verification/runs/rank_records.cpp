#include "verification/runs/rank_records.hpp"

#include <algorithm>
#include <array>

#include "io/system/machine.hpp"
#include "os/os.hpp"

namespace sphbench {

std::vector<RankRecord> rank_records(const RankFigures& own, int threads, Communicator& ranks) {
  if (ranks.is_alone()) return {};
  struct Report {
    RankFigures figures;
    int threads;
    std::size_t peak_memory;
    std::array<char, 64> host;
  };
  Report report{own, threads, os::peak_memory_bytes(), {}};
  describe_machine().host.copy(report.host.data(), report.host.size() - 1);
  std::vector<RankRecord> records;
  for (const Report& each : ranks.gather(std::vector{report})) {
    const RankFigures& f = each.figures;
    const double steps = std::max(f.steps, 1.0);
    records.push_back({.host = each.host.data(),
                       .threads = each.threads,
                       .particles = f.particles / steps,
                       .ghost_share = f.ghosts / std::max(f.particles + f.ghosts, 1.0),
                       .seconds = f.seconds,
                       .waiting_seconds = f.traffic.waiting_seconds,
                       .bytes_per_step = f.traffic.bytes / steps,
                       .messages_per_step = f.traffic.messages / steps,
                       .collectives_per_step = f.traffic.collectives / steps,
                       .balances = static_cast<std::size_t>(f.balances),
                       .peak_memory_bytes = each.peak_memory});
  }
  return records;
}

}  // namespace sphbench
