#include "reports/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reports/grid.hpp"

namespace sphbench {
namespace {

// From 100% to about the rounding of a float density.
constexpr int finest_level = 14;

double error_of(const RunRecord* run) {
  return run->density_error.mean;
}

}  // namespace

std::vector<std::string> host_kinds(const Results& results) {
  std::vector<std::string> kinds;
  for (const RunRecord& run : results.runs) position_of(kinds, run.sweep->host_kind);
  return kinds;
}

std::vector<Pool> pools_of(const Results& results) {
  std::vector<std::string> kinds = host_kinds(results);
  std::vector<std::string> titles;
  std::vector<std::string> set_ups;
  for (const RunRecord& run : results.runs) position_of(set_ups, run.sweep->set_up);
  std::vector<Pool> pools;
  for (const RunRecord& run : results.runs) {
    const std::string title = fmt::format(
        "{}, {} particles, {}, {} thread{}{}{}{}", run.scene, run.particles, run.backend,
        run.threads, run.threads == 1 ? "" : "s",
        set_ups.size() > 1 ? ", " + run.sweep->set_up : "",
        kinds.size() > 1
            ? fmt::format(", host kind {}", position_of(kinds, run.sweep->host_kind) + 1)
            : "",
        run.sweep->oversubscribed ? ", oversubscribed" : "");
    const std::size_t place = position_of(titles, title);
    if (place == pools.size()) pools.push_back({title, {}});
    pools[place].runs.push_back(&run);
  }
  return pools;
}

bool is_sound(const RunRecord& run) {
  return !run.failed() && run.simulated_time > 0 && run.seconds.total > 0 &&
         run.density_error.mean >= 0;
}

double cost_per_second(const RunRecord& run) {
  return run.seconds.total / run.simulated_time;
}

double mean_step(const RunRecord& run) {
  return run.dt > 0 ? run.dt : run.simulated_time / static_cast<double>(run.steps);
}

std::vector<Runs> by_solver(const Runs& runs) {
  std::vector<std::string> labels;
  std::vector<Runs> groups;
  for (const RunRecord* run : runs) {
    if (!is_sound(*run)) continue;
    const std::size_t place = position_of(labels, run->label());
    groups.resize(labels.size());
    groups[place].push_back(run);
  }
  return groups;
}

Runs pareto_front(Runs runs) {
  std::erase_if(runs, [](const RunRecord* run) { return !is_sound(*run); });
  std::sort(runs.begin(), runs.end(), [](const RunRecord* a, const RunRecord* b) {
    return std::pair(error_of(a), cost_per_second(*a)) <
           std::pair(error_of(b), cost_per_second(*b));
  });
  Runs front;
  for (const RunRecord* run : runs) {
    if (front.empty() || cost_per_second(*run) < cost_per_second(*front.back()))
      front.push_back(run);
  }
  return front;
}

std::vector<Placing> ranking(const Runs& runs, double error) {
  std::vector<Placing> placings;
  for (const Runs& of_solver : by_solver(runs)) {
    const Runs front = pareto_front(of_solver);
    const auto beyond = std::find_if(front.begin(), front.end(),
                                     [&](const RunRecord* run) { return error_of(run) > error; });
    if (beyond == front.begin()) continue;
    const RunRecord* within = *(beyond - 1);
    double interpolated = NAN;
    if (beyond != front.end() && error_of(within) > 0) {
      const double share =
          std::log(error / error_of(within)) / std::log(error_of(*beyond) / error_of(within));
      interpolated = cost_per_second(*within) *
                     std::pow(cost_per_second(**beyond) / cost_per_second(*within), share);
    }
    placings.push_back({within, interpolated});
  }
  std::stable_sort(placings.begin(), placings.end(), [](const Placing& a, const Placing& b) {
    return cost_per_second(*a.run) < cost_per_second(*b.run);
  });
  return placings;
}

std::vector<double> error_levels(const Runs& runs) {
  double loosest = 0;
  double finest = INFINITY;
  for (const Runs& of_solver : by_solver(runs)) {
    const Runs front = pareto_front(of_solver);
    loosest = std::max(loosest, error_of(front.back()));
    finest = std::min(finest, error_of(front.front()));
  }
  std::vector<double> levels;
  for (int step = 0; step <= finest_level; ++step) {
    const double level = (step % 2 == 0 ? 1 : 0.3) / std::pow(10, step / 2);
    if (level < finest) break;
    if (level >= loosest) levels.clear();
    levels.push_back(level);
  }
  return levels;
}

}  // namespace sphbench
