#include "reports/rank_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "reports/tables.hpp"

namespace sphbench {

Table rank_table(const RunRecord& run) {
  constexpr std::size_t most_rows = 16;
  std::vector<std::size_t> shown(run.ranks.size());
  std::iota(shown.begin(), shown.end(), std::size_t{0});
  Table table{"Ranks, in a mean step",
              {"rank", "host", "threads", "particles", "ghosts", "waiting", "kB sent", "messages",
               "peak MB"},
              {},
              2};
  if (shown.size() > most_rows) {
    // The others wait for those that wait least.
    std::ranges::stable_sort(shown, {},
                             [&](std::size_t r) { return run.ranks[r].waiting_seconds; });
    shown.erase(shown.begin() + most_rows / 2, shown.end() - most_rows / 2);
    table.title = fmt::format("Of {} ranks, those that waited least and most, in a mean step",
                              run.ranks.size());
  }
  for (const std::size_t r : shown) {
    const RankRecord& rank = run.ranks[r];
    table.rows.push_back(
        {std::to_string(r), rank.host, std::to_string(rank.threads),
         fmt::format("{:.0f}", rank.particles), format_value(rank.ghost_share, "fraction"),
         format_value(rank.waiting_seconds / rank.seconds, "fraction"),
         format_value(rank.bytes_per_step / 1e3), format_value(rank.messages_per_step),
         fmt::format("{:.0f}", static_cast<double>(rank.peak_memory_bytes) / 1e6)});
  }
  return table;
}

}  // namespace sphbench
