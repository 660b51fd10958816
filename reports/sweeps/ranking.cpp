#include "reports/sweeps/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/results/refinement.hpp"
#include "reports/grid.hpp"

namespace sphbench {
namespace {

// From 100% to about the rounding of a float density.
constexpr int finest_level = 14;

ErrorKind kind_for(const RunRecord& run, const Sweep& sweep) {
  if (sweep.goal == SweepGoal::theory) return ErrorKind::theory;
  return run.sweep->evolved_density ? ErrorKind::none : ErrorKind::compression;
}

const std::string& set_up_for(const RunRecord& run, const Sweep& sweep) {
  return sweep.goal == SweepGoal::theory ? run.sweep->problem : run.sweep->set_up;
}

std::string subject_of(const RunRecord& run, ErrorKind kind) {
  if (kind == ErrorKind::theory) return "by " + run.sweep->error;
  return fmt::format("{} particles{}", run.particles,
                     kind == ErrorKind::none ? ", evolved density" : "");
}

}  // namespace

double error_of(const RunRecord& run, ErrorKind kind) {
  if (kind == ErrorKind::theory) return theory_error_in(run);
  return kind == ErrorKind::compression ? run.density_error.mean : 0;
}

std::vector<std::string> host_kinds(const Results& results) {
  std::vector<std::string> kinds;
  for (const RunRecord& run : results.runs) position_of(kinds, run.sweep->host_kind);
  return kinds;
}

std::vector<Pool> pools_of(const Results& results) {
  std::vector<std::string> kinds = host_kinds(results);
  std::vector<std::string> titles;
  std::vector<std::string> set_ups;
  for (const RunRecord& run : results.runs) position_of(set_ups, set_up_for(run, *results.sweep));
  std::vector<Pool> pools;
  for (const RunRecord& run : results.runs) {
    const ErrorKind kind = kind_for(run, *results.sweep);
    const std::string title = fmt::format(
        "{}, {}, {}, {} thread{}{}{}{}", run.scene, subject_of(run, kind), run.backend, run.threads,
        run.threads == 1 ? "" : "s",
        set_ups.size() > 1 ? ", " + set_up_for(run, *results.sweep) : "",
        kinds.size() > 1
            ? fmt::format(", host kind {}", position_of(kinds, run.sweep->host_kind) + 1)
            : "",
        run.sweep->oversubscribed ? ", oversubscribed" : "");
    const std::size_t place = position_of(titles, title);
    if (place == pools.size()) pools.push_back({title, {}, kind});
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

Runs pareto_front(Runs runs, ErrorKind kind) {
  std::erase_if(runs, [&](const RunRecord* run) {
    return !is_sound(*run) || !std::isfinite(error_of(*run, kind));
  });
  std::sort(runs.begin(), runs.end(), [&](const RunRecord* a, const RunRecord* b) {
    return std::pair(error_of(*a, kind), cost_per_second(*a)) <
           std::pair(error_of(*b, kind), cost_per_second(*b));
  });
  Runs front;
  for (const RunRecord* run : runs) {
    if (front.empty() || cost_per_second(*run) < cost_per_second(*front.back()))
      front.push_back(run);
  }
  return front;
}

std::vector<Placing> ranking(const Runs& runs, double error, ErrorKind kind) {
  std::vector<Placing> placings;
  for (const Runs& of_solver : by_solver(runs)) {
    const Runs front = pareto_front(of_solver, kind);
    const auto beyond = std::find_if(front.begin(), front.end(), [&](const RunRecord* run) {
      return error_of(*run, kind) > error;
    });
    if (beyond == front.begin()) continue;
    const RunRecord* within = *(beyond - 1);
    double interpolated = NAN;
    if (beyond != front.end() && error_of(*within, kind) > 0) {
      const double share = std::log(error / error_of(*within, kind)) /
                           std::log(error_of(**beyond, kind) / error_of(*within, kind));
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

std::vector<double> error_levels(const Runs& runs, ErrorKind kind) {
  if (kind == ErrorKind::none) return {1};
  double loosest = 0;
  double finest = INFINITY;
  for (const Runs& of_solver : by_solver(runs)) {
    const Runs front = pareto_front(of_solver, kind);
    if (front.empty()) continue;
    loosest = std::max(loosest, error_of(*front.back(), kind));
    finest = std::min(finest, error_of(*front.front(), kind));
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
