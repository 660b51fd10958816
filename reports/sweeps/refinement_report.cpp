#include "reports/sweeps/refinement_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/grid.hpp"
#include "reports/tables.hpp"

namespace sphbench {
namespace {

double scale_of(const Refinement& r) {
  return r.unit == "fraction" ? 100 : 1;
}

std::string unit_of(const Refinement& r) {
  return r.unit == "fraction" ? "%" : r.unit;
}

std::string error_cell(const Refinement& r, double error) {
  return std::isfinite(error) ? format_value(scale_of(r) * error) : "";
}

std::string order_cell(double order) {
  return std::isfinite(order) ? fmt::format("{:.2f}", order) : "";
}

std::string subject_of(const Refinement& r) {
  return r.scene + ", by " + r.error;
}

/// Its rows go under one title if they share their subject, and else get a column for it.
Table titled(Table table, const Results& results, const std::vector<const Refinement*>& of_rows) {
  const auto is_alike = [&](const Refinement& r) {
    return subject_of(r) == subject_of(results.refinements[0]);
  };
  if (of_rows.empty()) return table;
  if (std::all_of(results.refinements.begin(), results.refinements.end(), is_alike)) {
    table.title += ": " + subject_of(*of_rows[0]);
    return table;
  }
  table.header.emplace_back("scene");
  for (std::size_t k = 0; k < of_rows.size(); ++k)
    table.rows[k].emplace_back(subject_of(*of_rows[k]));
  return table;
}

/// The unit that all share, for a header.
std::string in_unit(const std::string& heading, const Results& results) {
  std::vector<std::string> units;
  for (const Refinement& r : results.refinements) position_of(units, unit_of(r));
  std::erase(units, "");
  return units.empty() ? heading : fmt::format("{} ({})", heading, comma_separated(units));
}

const RunRecord& run_of(const Results& results, const std::string& key) {
  return *std::find_if(results.runs.begin(), results.runs.end(),
                       [&](const RunRecord& run) { return run.sweep->key == key; });
}

/// They start a little under the least error at the coarsest spacing.
void add_guides(Chart& chart) {
  double coarsest = 0;
  double finest = HUGE_VAL;
  double start = HUGE_VAL;
  for (const Line& line : chart.lines) {
    if (line.x.empty()) continue;
    coarsest = std::max(coarsest, line.x.front());
    finest = std::min(finest, line.x.back());
    start = std::min(start, 0.8 * line.y.front());
  }
  if (!(finest < coarsest)) return;
  for (const int order : {1, 2}) {
    chart.lines.push_back({fmt::format("order {}", order),
                           "",
                           "line",
                           {coarsest, finest},
                           {start, start * std::pow(finest / coarsest, order)}});
  }
}

std::string trend_note(const Refinement& r) {
  switch (r.trend) {
    case ErrorTrend::floor:
      return "the error has reached a floor that the spacing does not set, so the fitted order "
             "understates the method's";
    case ErrorTrend::flat:
      return "the error does not fall with the spacing; something else sets it, such as the time "
             "step, --eta or the model";
    case ErrorTrend::grows:
      return "the error grows as the spacing shrinks";
    case ErrorTrend::unknown:
    case ErrorTrend::falls:
      break;
  }
  return "";
}

}  // namespace

Table errors_table(const Results& results) {
  Table table{"Errors",
              {"solver", "spacing (m)", "particles", in_unit("error", results), "pair order",
               "steps", "seconds", "outcome"}};
  std::vector<const Refinement*> of_rows;
  for (const Refinement& r : results.refinements) {
    for (std::size_t k = 0; k < r.runs.size(); ++k) {
      const RunRecord& run = run_of(results, r.runs[k]);
      const bool has_result = std::isfinite(r.errors[k]);
      table.rows.push_back({r.label, fmt::format("{:.4g}", run.spacing),
                            std::to_string(run.particles), error_cell(r, r.errors[k]),
                            k > 0 ? order_cell(r.pair_orders[k - 1]) : "",
                            std::to_string(run.steps), format_value(run.seconds.total),
                            Cell(has_result || run.failed() ? run.ending() : "not measured",
                                 has_result ? Mark::none : Mark::failed)});
      of_rows.push_back(&r);
    }
  }
  return titled(std::move(table), results, of_rows);
}

Table orders_table(const Results& results) {
  Table table{"Observed order",
              {"solver", "the error", "order", in_unit("coarsest", results),
               in_unit("finest", results), "verdict"},
              {},
              2};
  std::vector<const Refinement*> of_rows;
  for (const Refinement& r : results.refinements) {
    table.rows.push_back(
        {r.label, name_of(error_trend_names, r.trend), order_cell(r.order),
         error_cell(r, r.errors.front()), error_cell(r, r.errors.back()),
         count_failed(r.checks) == 0 ? Cell("ok", Mark::passed) : Cell("FAIL", Mark::failed)});
    of_rows.push_back(&r);
  }
  return titled(std::move(table), results, of_rows);
}

std::vector<Chart> refinement_charts(const Results& results) {
  std::vector<std::string> subjects;
  std::vector<Chart> charts;
  for (const Refinement& r : results.refinements) {
    const std::size_t place = position_of(subjects, subject_of(r));
    if (place == charts.size()) {
      charts.push_back({subject_of(r), "spacing (m)",
                        unit_of(r).empty() ? "error" : "error (" + unit_of(r) + ')', true, true});
    }
    Line& line = charts[place].lines.emplace_back(Line{r.label, r.solver, "both"});
    for (std::size_t k = 0; k < r.spacings.size(); ++k) {
      if (r.errors[k] > 0 && r.spacings[k] > 0) line.add(r.spacings[k], scale_of(r) * r.errors[k]);
    }
  }
  for (Chart& chart : charts) add_guides(chart);
  return charts;
}

std::vector<std::string> refinement_problems(const Results& results) {
  std::vector<std::string> lines;
  if (const std::size_t planned = results.sweep->planned.size(); results.runs.size() < planned) {
    lines.push_back(fmt::format("this lacks {} of the {} runs, so the orders may change",
                                planned - results.runs.size(), planned));
  }
  for (const Refinement& r : results.refinements) {
    const std::string name = r.scene + " / " + r.label;
    for (std::size_t k = 0; k < r.runs.size(); ++k) {
      if (std::isfinite(r.errors[k])) continue;
      const RunRecord& run = run_of(results, r.runs[k]);
      lines.push_back(fmt::format(
          "{} at the spacing {:.4g}: {}", name, run.spacing,
          run.failed() ? run.failure
                       : "the run is too short or too coarse to be set against theory"));
    }
    if (const std::string note = trend_note(r); !note.empty())
      lines.push_back(fmt::format("{}: {}", name, note));
  }
  return lines;
}

std::string describe(const Refinement& r) {
  std::vector<std::string> errors;
  errors.reserve(r.spacings.size());
  for (std::size_t k = 0; k < r.spacings.size(); ++k)
    errors.push_back(
        fmt::format("{} at {:.4g} m", format_value(r.errors[k], r.unit), r.spacings[k]));
  return fmt::format("order {} ({}); {}", format_value(r.order),
                     name_of(error_trend_names, r.trend), comma_separated(errors));
}

Runs finest_runs(const Results& results, const std::string& scene) {
  Runs runs;
  for (const Refinement& r : results.refinements) {
    if (r.scene == scene) runs.push_back(&run_of(results, r.runs.back()));
  }
  return runs;
}

}  // namespace sphbench
