#include <fmt/format.h>

#include "io/results/refinement.hpp"
#include "io/results/series_types.hpp"
#include "reports/bisection_tables.hpp"
#include "reports/escape.hpp"
#include "reports/gallery.hpp"
#include "reports/grid.hpp"
#include "reports/plots.hpp"
#include "reports/rank_table.hpp"
#include "reports/regression_tables.hpp"
#include "reports/report.hpp"
#include "reports/reproduction_tables.hpp"
#include "reports/sweeps/refinement_report.hpp"
#include "reports/sweeps/sweep_report.hpp"
#include "reports/tables.hpp"

namespace sphbench {
namespace {

constexpr const char* page_start = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>sphbench report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2128; background: white;
       max-width: 1100px; margin: 0 auto; padding: 16px; overflow-wrap: anywhere; }
h2 { margin-top: 2em; border-bottom: 1px solid #d0d7de; }
h3 { margin: 1em 0 0; font-size: 1em; }
.verdict { padding: 10px 14px; border-radius: 6px; font-weight: 600; background: #dafbe1; }
.verdict.fail { background: #ffebe9; }
.verdict.plain { background: #eef1f4; }
.verdict.open { background: #fff8c5; }
.machine { color: #57606a; font-size: 13px; }
.scroll { overflow-x: auto; margin: 0.3em 0 1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }

th, td { padding: 3px 10px; border-bottom: 1px solid #e4e8ec; white-space: nowrap; }
th { white-space: normal; overflow-wrap: normal; vertical-align: bottom; }
.label { text-align: left; } .number { text-align: right; }
.ok { color: #116329; } .fail { color: #b3141f; font-weight: 700; }
.wide { max-width: 860px; min-width: 620px; }
.strip { min-width: 800px; }
.long { white-space: normal; min-width: 190px; }
.plots { display: grid; gap: 16px 8px;
         grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)); }
.surfaces { display: flex; gap: 8px; width: 90%; } .surfaces figure { flex: 0 0 19%; }
.surfaces.single figure { flex: 0 1 480px; }
.surfaces figcaption { font-weight: 400; font-size: 12px; }
figure { margin: 0; align-self: end; } figcaption { font-weight: 600; text-align: center; }
@media (max-width: 600px) { table { font-size: 13px; } th, td { padding: 3px 5px; } }
img { width: 100%; height: auto; }
</style></head><body>
)";

std::string plot_grid(const std::vector<Plot>& plots, Gallery& gallery) {
  return "<div class=\"plots\">\n" + gallery.marks_for(plots) + "</div>\n";
}

/// Scrolls sideways on a phone, where it would otherwise shrink past reading.
std::string strip(const std::string& html) {
  return "<div class=\"scroll\"><div class=\"strip\">" + html + "</div></div>\n";
}

std::string surface_row(const RunRecord& run) {
  std::string html;
  for (const SurfaceView& view : run.surfaces) {
    if (view.png.empty()) continue;
    html += fmt::format(
        "<figure><figcaption>{}</figcaption><img alt=\"the surface of {}\" "
        "src=\"data:image/png;base64,{}\"></figure>\n",
        run.steps > 0 ? fmt::format("t = {:.3g} s", view.time) : "", escape_xml(run.scene),
        escape_xml(view.png));
  }
  return html.empty()
             ? ""
             : fmt::format("<div class=\"surfaces{}\">\n{}</div>\n",
                           run.series.contains(series::compression.name) ? "" : " single", html);
}

std::string picture_rows(const std::vector<const RunRecord*>& runs, Gallery& gallery) {
  std::string html;
  for (const RunRecord* run : runs) {
    const std::string pictures = surface_row(*run) + gallery.marks_for(picture_plots(*run));
    if (pictures.empty()) continue;
    html += fmt::format("<h3 style=\"color: {}\">{}</h3>\n{}", colour_of(run->solver),
                        escape_xml(run->label()), pictures);
  }
  return html.empty() ? "" : strip(html);
}

std::string scene_section(const Results& results, const std::string& scene, Gallery& gallery) {
  const std::vector<const RunRecord*> runs = runs_of(results, scene);
  const Table checks = scene_table(results, scene);
  std::vector<Plot> plots = chart_plots(without_flat(merged_charts(runs)));
  for (const Plot& plot : series_plots(runs)) plots.push_back(plot);
  return "<h2>" + escape_xml(scene) + "</h2>\n" + (checks.rows.empty() ? "" : as_html(checks)) +
         plot_grid(plots, gallery) + picture_rows(runs, gallery);
}

std::string sweep_section(const Results& results, Gallery& gallery) {
  std::string html = fmt::format(
      "<p>Cost is wall time per simulated second. Error is {}. At each error a solver stands with "
      "its cheapest run that is at least as accurate.</p>\n",
      results.sweep->goal == SweepGoal::theory
          ? "the distance from theory or data"
          : "the mean compression that the density sum really finds");
  for (const Pool& pool : pools_of(results)) {
    const Runs best = best_runs(pool);
    if (best.empty()) continue;
    std::vector<Plot> plots = chart_plots(sweep_charts(pool));
    Table presets = presets_table(pool);
    presets.title = "Against theory";
    plots.push_back(cost_by_phase_plot(best));
    Table ranks = ranking_table(pool);
    ranks.title.resize(ranks.title.find(':'));
    html += fmt::format("<h2>{}</h2>\n{}{}<p>Each solver's best run, at the same times:</p>\n{}",
                        escape_xml(pool.title),
                        (presets.rows.empty() ? "" : as_html(presets)) + as_html(ranks),
                        plot_grid(plots, gallery), picture_rows(best, gallery));
  }
  return html + "<h2>Every run</h2>\n" + as_html(sweep_runs_table(results)) +
         as_html(sweep_phases_table(results));
}

std::string refinement_section(const Results& results, Gallery& gallery) {
  std::string html =
      "<p>The order is the least-squares slope of the error against the spacing, on logarithmic "
      "axes. At order 2, half the spacing leaves a quarter of the error.</p>\n" +
      as_html(orders_table(results)) + plot_grid(chart_plots(refinement_charts(results)), gallery) +
      as_html(errors_table(results));
  for (const std::string& scene : scene_names(results)) {
    const Runs finest = finest_runs(results, scene);
    html += "<h2>" + escape_xml(scene) + " at the finest spacing</h2>\n" +
            plot_grid(chart_plots(without_flat(merged_charts(finest))), gallery) +
            picture_rows(finest, gallery);
  }
  return html;
}

std::string reproduction_section(const Reproduction& reproduction, Gallery& gallery) {
  std::string html = "<h2>" + escape_xml(reproduction.name) + "</h2>\n";
  for (const Table& table : reproduction_tables(reproduction)) html += as_html(table);
  html += plot_grid(chart_plots(reproduction.charts), gallery) + "<h3>What we chose</h3>\n<ul>\n";
  for (const std::string& choice : reproduction.choices)
    html += "<li>" + escape_xml(choice) + "</li>\n";
  return html + "</ul>\n";
}

std::string regression_section(const Results& results, Gallery& gallery) {
  const Regression& regression = *results.regression;
  std::string html;
  for (const std::string& line : regression_notes(results)) {
    html += "<p>" + escape_xml(line) + "</p>\n";
  }
  html += "<div class=\"scroll\"><div class=\"wide\">" +
          gallery.marks_for(ratio_plots(regression)) + "</div></div>\n";
  for (const Table& table : {times_table(regression), functions_table(regression),
                             bisection_table(regression), counters_table(regression, false)}) {
    if (!table.rows.empty()) html += as_html(table);
  }
  if (regression.trends.empty()) return html;
  const Table steps = steps_table(regression);
  return html + "<h2>History</h2>\n" + (steps.rows.empty() ? "" : as_html(steps)) +
         plot_grid(trend_plots(regression), gallery);
}

const char* verdict_class(const Verdict& verdict) {
  if (verdict.failed > 0 || verdict.broken) return " fail";
  if (verdict.checks == 0) return " plain";
  return verdict.undecided > 0 ? " open" : "";
}

std::string body_of(const Results& results, Gallery& gallery) {
  if (seeks_order(results)) return refinement_section(results, gallery);
  if (results.sweep) return sweep_section(results, gallery);
  std::string body;
  for (const Reproduction& reproduction : results.reproductions) {
    body += reproduction_section(reproduction, gallery);
  }
  if (results.regression) body += regression_section(results, gallery);
  if (!results.runs.empty() && results.command != "reproduce") body += as_html(runs_table(results));
  for (const RunRecord& run : results.runs) {
    if (!run.ranks.empty()) body += as_html(rank_table(run));
  }
  for (const std::string& scene : scene_names(results)) {
    body += scene_section(results, scene, gallery);
  }
  if (!results.equivalence.empty()) {
    body += "<h2>Back ends</h2>\n" + as_html(equivalence_table(results));
  }
  if (const Table inferred = inferred_table(results); !inferred.rows.empty()) {
    body += as_html(inferred);
  }
  for (const Comparison& comparison : results.comparisons) {
    body += "<h2>" + escape_xml(comparison.name) + "</h2>\n";
    for (const Table& table : comparison_tables(comparison)) body += as_html(table);
    body += plot_grid(comparison_plots(comparison), gallery);
  }
  if (results.command != "reproduce" && (!results.runs.empty() || !results.timings.empty())) {
    body += "<h2>Time</h2>\n" + plot_grid(phase_plots(results), gallery);
  }
  for (const Table& table : timing_tables(results)) body += as_html(table);

  return body;
}

}  // namespace

std::string html_report(const Results& results, std::vector<std::string>& warnings) {
  Gallery gallery;
  const std::string body = gallery.fill(body_of(results, gallery), warnings);
  std::string notes;
  for (const auto& lines : {problem_lines(results), results.warnings, warnings}) {
    for (const std::string& line : lines) notes += "<li>" + escape_xml(line) + "</li>\n";
  }
  return fmt::format(
      "{}<h1>sphbench {}</h1>\n<p class=\"verdict{}\">{}</p>\n<ul>{}</ul>\n"
      "<p class=\"machine\">{}</p>\n{}</body></html>\n",
      page_start, escape_xml(results.command), verdict_class(verdict_of(results)),
      escape_xml(verdict_line(results)), notes, escape_xml(machine_line(results)), body);
}

}  // namespace sphbench
