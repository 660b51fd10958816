#include "reports/sweeps/sweep_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "io/results/benchmark_file.hpp"
#include "io/system/machine.hpp"
#include "reports/grid.hpp"
#include "reports/tables.hpp"

namespace sphbench {
namespace {

std::string number(double value) {
  return std::isfinite(value) ? format_value(value) : "";
}

std::string ending_in_table(const RunRecord& run) {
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
  Chart chart{"Cost against error",
              pool.error == ErrorKind::theory ? "error against theory (%)"
                                              : "realised mean compression (%)",
              "wall time per simulated second (s)", true, true};
  const auto add = [&](Line line, const Runs& runs) {
    for (const RunRecord* run : runs)
      line.add(100 * error_of(*run, pool.error), cost_per_second(*run));
    chart.lines.push_back(line);
  };
  add({"Pareto front", "", "dashes"}, pareto_front(pool.runs, pool.error));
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

/// Why runs that reached their end are not ranked by an error.
std::vector<std::string> unranked_lines(const Results& results) {
  std::size_t evolved = 0;
  std::size_t unmeasured = 0;
  for (const Pool& pool : pools_of(results)) {
    for (const RunRecord* run : pool.runs) {
      evolved += pool.error == ErrorKind::none ? 1 : 0;
      unmeasured += is_sound(*run) && std::isnan(error_of(*run, pool.error)) ? 1U : 0U;
    }
  }
  std::vector<std::string> lines;
  if (evolved > 0) {
    lines.push_back(fmt::format(
        "{} runs bound an evolved density and not the density sum, which reads up to 0.5% even at "
        "rest, so they are ranked apart and by cost alone; --rank-by theory needs no density",
        evolved));
  }
  if (unmeasured > 0) {
    lines.push_back(fmt::format(
        "{} runs are not ranked, since they are too short or too coarse to be set against theory",
        unmeasured));
  }
  return lines;
}

void drop_column(Table& table, std::size_t column) {
  const auto place = static_cast<std::ptrdiff_t>(column);
  table.header.erase(table.header.begin() + place);
  for (std::vector<Cell>& row : table.rows) row.erase(row.begin() + place);
  if (column < table.first_number_column) --table.first_number_column;
}

}  // namespace

std::string sweep_verdict_line(const Results& results) {
  const auto failed = std::count_if(results.runs.begin(), results.runs.end(),
                                    [](const RunRecord& run) { return run.failed(); });
  return fmt::format("{} of {} runs are done{}", results.runs.size(), results.sweep->planned.size(),
                     failed > 0 ? fmt::format(", of which {} diverged", failed) : "");
}

std::vector<std::string> sweep_problems(const Results& results) {
  std::vector<std::string> lines = unranked_lines(results);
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
  for (const double level : error_levels(pool.runs, pool.error)) {
    const std::vector<Placing> placings = ranking(pool.runs, level, pool.error);
    for (std::size_t k = 0; k < placings.size(); ++k) {
      const RunRecord& run = *placings[k].run;
      std::vector<Cell>& row = table.rows.emplace_back(settings_of(run));
      if (k == 0) row[0].mark = Mark::passed;
      row.insert(row.begin(), {number(100 * level), std::to_string(k + 1)});
      row.insert(row.begin() + 3, {number(cost_per_second(run)),
                                   number(cost_per_second(run) / cost_per_second(*placings[0].run)),
                                   number(100 * error_of(run, pool.error))});
      row.emplace_back(number(placings[k].interpolated_cost));
      if (pool.error == ErrorKind::theory) row.emplace_back(std::to_string(run.particles));
    }
  }
  if (pool.error == ErrorKind::theory) table.header.emplace_back("particles");
  if (pool.error == ErrorKind::none) {
    table.title = "Ranking by cost alone: " + pool.title;
    for (const std::size_t of_errors : {9U, 5U, 0U}) drop_column(table, of_errors);
  }
  return table;
}

Table presets_table(const Pool& pool) {
  if (pool.error != ErrorKind::theory) return {};
  Grid grid;
  std::map<std::pair<std::vector<std::string>, std::string>, std::size_t> uses;
  for (const RunRecord* run : pool.runs) {
    RunRecord method;
    method.solver = run->solver;
    method.pressure_solve = run->pressure_solve;
    // The presets differ in their default eta, and by packing in their count of particles.
    std::vector<std::string> row{method.label(), number(run->spacing),
                                 run->dt > 0 ? number(run->dt) : "adaptive"};
    // Runs of a study may differ in more than these columns show.
    const std::size_t use = ++uses[{row, run->preset}];
    row[0] = numbered(row[0], use);
    grid.set(row, run->preset + ": eta (%)", number(100 * run->eta));
    grid.set(row, run->preset + ": error (%)",
             run->failed() ? Cell(run->ending(), Mark::failed)
                           : Cell(number(100 * error_of(*run, pool.error))));
    grid.set(row, run->preset + ": cost (s/s)",
             is_sound(*run) ? number(cost_per_second(*run)) : "");
  }
  return grid.table("Against theory: " + pool.title, {"solver", "spacing (m)", "dt (s)"});
}

Table sweep_runs_table(const Results& results) {
  const bool by_theory = results.sweep->goal == SweepGoal::theory;
  const auto cells = [&](const RunRecord& run) -> std::vector<Cell> {
    const auto of_sound = [&](double value) { return is_sound(run) ? number(value) : ""; };
    return {of_sound(run.iterations_mean),
            of_sound(100 * error_of(run, by_theory ? ErrorKind::theory : ErrorKind::compression)),
            of_sound(100 * (by_theory ? run.density_error.mean : run.density_error.max)),
            of_sound(cost_per_second(run)),
            Cell(ending_in_table(run), run.failed() ? Mark::failed : Mark::none),
            run.sweep->host + (run.sweep->oversubscribed ? ", oversubscribed" : "")};
  };
  return table_by_run(
      "Runs", results,
      {"iterations", "error (%)", by_theory ? "compression (%)" : "worst particle (%)",
       "cost (s/s)", "outcome", "host"},
      cells);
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
  for (const double level : error_levels(pool.runs, pool.error)) {
    const std::vector<Placing> placings = ranking(pool.runs, level, pool.error);
    if (placings.size() < best.size()) break;
    best.clear();
    for (const Placing& placing : placings) best.push_back(placing.run);
  }
  return best;
}

std::vector<Chart> sweep_charts(const Pool& pool) {
  // The others would mix the sizes and the presets.
  if (pool.error == ErrorKind::theory) return {cost_chart(pool)};
  std::vector<Chart> charts = iteration_charts(pool);
  if (pool.error != ErrorKind::none) charts.insert(charts.begin(), cost_chart(pool));
  charts.push_back(convergence_chart(pool));
  return charts;
}

}  // namespace sphbench
