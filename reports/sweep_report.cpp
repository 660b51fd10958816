#include "reports/sweep_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "io/system/machine.hpp"

#include "reports/tables.hpp"

namespace sphbench {
namespace {

std::string number(double value) {
  return std::isfinite(value) ? format_value(value) : "";
}

std::string outcome_of(const RunRecord& run) {
  if (!run.failed()) return "ok";
  return fmt::format("{} by step {}", run.ending(), run.steps + 1);
}

/// What tells a run from the others of its pool.
std::vector<Cell> settings_of(const RunRecord& run) {
  return {run.label(), std::string(run.dt > 0 ? "fixed" : "adaptive"), number(mean_step(run)),
          number(100 * run.eta)};
}

Table table_by_run(const std::string& title, const Results& results,
                   const std::vector<std::string>& columns,
                   const std::function<std::vector<Cell>(const RunRecord&)>& cells) {
  Table table{
      title, {"solver", "step", "dt (s)", "eta (%)", "particles", "back end", "threads"}, {}, 2};
  table.header.insert(table.header.end(), columns.begin(), columns.end());
  const bool several_scenes = scene_names(results).size() > 1;
  if (several_scenes) table.header.emplace_back("scene");
  for (const RunRecord& run : results.runs) {
    std::vector<Cell>& row = table.rows.emplace_back(settings_of(run));
    row.insert(row.end(),
               {std::to_string(run.particles), run.backend, std::to_string(run.threads)});
    for (const Cell& cell : cells(run)) row.push_back(cell);
    if (several_scenes) row.emplace_back(run.scene);
  }
  return table;
}

Chart cost_chart(const Pool& pool) {
  Chart chart{"Cost against error", "realised mean compression (%)",
              "wall time per simulated second (s)", true, true};
  const auto add = [&](Line line, const Runs& runs) {
    for (const RunRecord* run : runs)
      line.add(100 * run->density_error.mean, cost_per_second(*run));
    chart.lines.push_back(line);
  };
  add({"Pareto front", "", "dashes"}, pareto_front(pool.runs));
  for (const Runs& runs : by_solver(pool.runs))
    add({runs[0]->label(), runs[0]->solver, "points"}, runs);
  return chart;
}

/// One for each target, since iterations depend on both.
std::vector<Chart> iteration_charts(const Pool& pool) {
  std::map<double, Chart, std::greater<>> charts;
  for (Runs runs : by_solver(pool.runs)) {
    std::sort(runs.begin(), runs.end(),
              [](const RunRecord* a, const RunRecord* b) { return mean_step(*a) < mean_step(*b); });
    for (const RunRecord* run : runs) {
      if (!(run->iterations_mean > 0) || !(run->eta > 0)) continue;
      Chart& chart =
          charts
              .try_emplace(run->eta, Chart{"Iterations against step, at eta = " +
                                               format_value(run->eta, "fraction"),
                                           "time step (s)", "mean iterations", true, true})
              .first->second;
      if (chart.lines.empty() || chart.lines.back().label != run->label()) {
        chart.lines.push_back({run->label(), run->solver, "both"});
      }
      chart.lines.back().add(mean_step(*run), run->iterations_mean);
    }
  }
  std::vector<Chart> list;
  list.reserve(charts.size());
  for (const auto& item : charts) list.push_back(item.second);
  return list;
}

/// The runs of the step and target that the most solvers share; the hardest where several tie.
Chart convergence_chart(const Pool& pool) {
  std::map<std::pair<double, double>, Runs> by_setting;
  for (const RunRecord* run : pool.runs) {
    if (is_sound(*run) && !run->convergence.empty() && run->dt >= 0 && run->eta > 0) {
      by_setting[{-run->eta, run->dt}].push_back(run);
    }
  }
  Runs chosen;
  for (const auto& item : by_setting) {
    if (item.second.size() >= chosen.size()) chosen = item.second;
  }
  if (chosen.empty()) return {};
  Chart chart{
      "The step at mid-run, at " +
          (chosen[0]->dt > 0 ? "dt = " + format_value(chosen[0]->dt) + " s" : "adaptive steps"),
      "iteration", "estimated compression (%)", false, true};
  for (const RunRecord* run : chosen) {
    Line& line = chart.lines.emplace_back(Line{run->label(), run->solver, "line"});
    for (const double error : run->convergence)
      line.add(static_cast<double>(line.x.size() + 1), 100 * error);
  }
  return chart;
}

}  // namespace

std::string sweep_verdict_line(const Results& results) {
  const auto failed = std::count_if(results.runs.begin(), results.runs.end(),
                                    [](const RunRecord& run) { return run.failed(); });
  return fmt::format("{} of {} runs are done{}", results.runs.size(), results.sweep->planned.size(),
                     failed > 0 ? fmt::format(", of which {} diverged", failed) : "");
}

std::vector<std::string> sweep_problems(const Results& results) {
  std::vector<std::string> lines;
  const std::size_t planned = results.sweep->planned.size();
  if (results.runs.size() < planned) {
    lines.push_back(fmt::format("this lacks {} of the sweep's {} runs, so the ranking may change",
                                planned - results.runs.size(), planned));
  }
  const std::vector<std::string> kinds = host_kinds(results);
  const bool is_foreign = kinds.size() == 1 && !kinds[0].starts_with(kind_of(results.machine));
  for (std::size_t k = 0; k < kinds.size() && (kinds.size() > 1 || is_foreign); ++k) {
    lines.push_back(
        fmt::format("host kind {}, whose times are pooled with no other's: {}", k + 1, kinds[k]));
  }
  const auto crowded =
      std::count_if(results.runs.begin(), results.runs.end(),
                    [](const RunRecord& run) { return run.sweep->oversubscribed; });
  if (crowded > 0) {
    lines.push_back(fmt::format(
        "{} runs had to share their cores; they are marked oversubscribed and ranked apart",
        crowded));
  }
  return lines;
}

Table ranking_table(const Pool& pool) {
  Table table{"Ranking: " + pool.title,
              {"error within (%)", "rank", "solver", "cost (s/s)", "against best", "error (%)",
               "step", "dt (s)", "eta (%)", "cost at just that error (s/s)"},
              {},
              3};
  for (const double level : error_levels(pool.runs)) {
    const std::vector<Placing> placings = ranking(pool.runs, level);
    for (std::size_t k = 0; k < placings.size(); ++k) {
      const RunRecord& run = *placings[k].run;
      std::vector<Cell>& row = table.rows.emplace_back(settings_of(run));
      if (k == 0) row[0].mark = Mark::passed;
      row.insert(row.begin(), {number(100 * level), std::to_string(k + 1)});
      row.insert(row.begin() + 3, {number(cost_per_second(run)),
                                   number(cost_per_second(run) / cost_per_second(*placings[0].run)),
                                   number(100 * run.density_error.mean)});
      row.emplace_back(number(placings[k].interpolated_cost));
    }
  }
  return table;
}

Table sweep_runs_table(const Results& results) {
  const auto cells = [](const RunRecord& run) -> std::vector<Cell> {
    const auto of_sound = [&](double value) { return is_sound(run) ? number(value) : ""; };
    return {of_sound(run.iterations_mean),
            of_sound(100 * run.density_error.mean),
            of_sound(100 * run.density_error.max),
            of_sound(cost_per_second(run)),
            Cell(outcome_of(run), run.failed() ? Mark::failed : Mark::none),
            run.sweep->host + (run.sweep->oversubscribed ? ", oversubscribed" : "")};
  };
  return table_by_run(
      "Runs", results,
      {"iterations", "error (%)", "worst particle (%)", "cost (s/s)", "outcome", "host"}, cells);
}

Table sweep_phases_table(const Results& results) {
  const auto cells = [](const RunRecord& run) -> std::vector<Cell> {
    const PhaseTimes& s = run.seconds;
    return {std::to_string(run.steps), number(run.simulated_time),
            number(s.neighbours),      number(s.density),
            number(s.forces),          number(s.pressure),
            number(s.total),           run.state_hash};
  };
  return table_by_run("Time per phase", results,
                      {"steps", "simulated (s)", "neighbours (s)", "density (s)", "forces (s)",
                       "pressure (s)", "total (s)", "state hash"},
                      cells);
}

Runs best_runs(const Pool& pool) {
  Runs best;
  for (const double level : error_levels(pool.runs)) {
    const std::vector<Placing> placings = ranking(pool.runs, level);
    if (placings.size() < best.size()) break;
    best.clear();
    for (const Placing& placing : placings) best.push_back(placing.run);
  }
  return best;
}

std::vector<Chart> sweep_charts(const Pool& pool) {
  std::vector<Chart> charts = iteration_charts(pool);
  charts.insert(charts.begin(), cost_chart(pool));
  charts.push_back(convergence_chart(pool));
  return charts;
}

}  // namespace sphbench
