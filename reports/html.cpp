#include <fmt/format.h>

#include "reports/escape.hpp"
#include "reports/grid.hpp"
#include "reports/plots.hpp"
#include "reports/regression_tables.hpp"
#include "reports/report.hpp"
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
.verdict.open { background: #fff8c5; }
.machine { color: #57606a; font-size: 13px; }
.scroll { overflow-x: auto; margin: 1em 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: 600; padding: 4px 10px; }
th, td { padding: 3px 10px; border-bottom: 1px solid #e4e8ec; white-space: nowrap; }
.label { text-align: left; } .number { text-align: right; }
.ok { color: #116329; } .fail { color: #b3141f; font-weight: 700; }
.wide { max-width: 860px; min-width: 620px; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)); }
img { width: 100%; height: auto; }
</style></head><body>
)";

std::string images(const std::vector<Plot>& plots, std::vector<std::string>& warnings) {
  std::string html;
  for (const Plot& plot : plots) {
    try {
      html += fmt::format("<img alt=\"{}\" width=\"{}\" height=\"{}\" src=\"{}\">\n",
                          escape_xml(plot.description), plot.width, plot.height, draw(plot));
    } catch (const PlotError& error) {
      position_of(warnings, error.what());
    }
  }
  return html;
}

std::string plot_grid(const std::vector<Plot>& plots, std::vector<std::string>& warnings) {
  return "<div class=\"plots\">\n" + images(plots, warnings) + "</div>\n";
}

std::string scene_section(const Results& results, const std::string& scene,
                          std::vector<std::string>& warnings) {
  const std::vector<const RunRecord*> runs = runs_of(results, scene);
  std::string html = "<h2>" + escape_xml(scene) + "</h2>\n" + as_html(scene_table(results, scene)) +
                     plot_grid(series_plots(runs), warnings);
  for (const RunRecord* run : runs) {
    const std::string pictures = images(picture_plots(*run), warnings);
    if (!pictures.empty()) html += "<h3>" + escape_xml(run->label()) + "</h3>\n" + pictures;
  }
  return html;
}

std::string regression_section(const Results& results, std::vector<std::string>& warnings) {
  const Regression& regression = *results.regression;
  std::string html;
  for (const std::string& line : regression_notes(results)) {
    html += "<p>" + escape_xml(line) + "</p>\n";
  }
  html += "<div class=\"scroll\"><div class=\"wide\">" + images(ratio_plots(regression), warnings) +
          "</div></div>\n";
  for (const Table& table : {times_table(regression), counters_table(regression, false)}) {
    if (!table.rows.empty()) html += as_html(table);
  }
  if (regression.trends.empty()) return html;
  const Table steps = steps_table(regression);
  return html + "<h2>History</h2>\n" + (steps.rows.empty() ? "" : as_html(steps)) +
         plot_grid(trend_plots(regression), warnings);
}

const char* verdict_class(const Verdict& verdict) {
  if (verdict.failed > 0 || verdict.broken) return " fail";
  return verdict.undecided > 0 ? " open" : "";
}

}  // namespace

std::string html_report(const Results& results, std::vector<std::string>& warnings) {
  std::string body;
  if (results.regression) body += regression_section(results, warnings);
  if (!results.runs.empty()) body += as_html(runs_table(results));
  for (const std::string& scene : scene_names(results)) {
    body += scene_section(results, scene, warnings);
  }
  if (!results.equivalence.empty()) {
    body += "<h2>Back ends</h2>\n" + as_html(equivalence_table(results));
  }
  for (const Comparison& comparison : results.comparisons) {
    body += "<h2>" + escape_xml(comparison.name) + "</h2>\n";
    for (const Table& table : comparison_tables(comparison)) body += as_html(table);
    body += plot_grid(comparison_plots(comparison), warnings);
  }
  if (!results.runs.empty() || !results.timings.empty()) {
    body += "<h2>Time</h2>\n" + plot_grid(phase_plots(results), warnings);
  }
  for (const Table& table : timing_tables(results)) body += as_html(table);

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
