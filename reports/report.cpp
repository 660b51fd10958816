#include "reports/report.hpp"

#include "io/output_file.hpp"
#include "io/results_json.hpp"
#include "reports/escape.hpp"
#include "reports/regression_tables.hpp"
#include "reports/tables.hpp"

namespace sphbench {

// A pull-request comment holds 65,536 characters.
constexpr std::size_t max_notes = 20, max_note_length = 800;

std::string text_report(const Results& results) {
  std::string text;
  for (const Table& table : all_tables(results)) text += as_text(table) + '\n';
  if (results.regression) {
    for (const std::string& line : regression_notes(results)) text += printable(line) + '\n';
  }
  return text + printable(machine_line(results)) + '\n';
}

std::string markdown_report(const Results& results) {
  std::string text = "## sphbench " + escape_markdown(results.command) + "\n\n**" +
                     verdict_line(results) + "**\n\n";
  std::string notes;
  for (const auto& lines : {problem_lines(results), results.warnings}) {
    for (std::size_t k = 0; k < std::min(lines.size(), max_notes); ++k) {
      notes += "- " + escape_markdown(shortened(lines[k], max_note_length)) + '\n';
    }
    if (lines.size() > max_notes) {
      notes += "- and " + std::to_string(lines.size() - max_notes) + " more in report.html\n";
    }
  }
  if (!notes.empty()) text += notes + '\n';
  if (results.regression) {
    return text + regression_markdown(results) + escape_markdown(machine_line(results)) + '\n';
  }
  // Without runs, the timings are the summary.
  std::vector<Table> tables = all_tables(results);
  if (!results.runs.empty()) {
    text += as_markdown(tables.back()) + "\n<details><summary>Every check and timing</summary>\n\n";
    tables.pop_back();
  }
  for (const Table& table : tables) text += as_markdown(table) + '\n';
  if (!results.runs.empty()) text += "</details>\n\n";
  return text + escape_markdown(machine_line(results)) + '\n';
}

std::vector<std::string> write_reports(const Results& results,
                                       const std::filesystem::path& folder) {
  write_file(folder / "results.json", to_json(results));
  write_file(folder / "junit.xml", junit_report(results));
  write_file(folder / "summary.md", markdown_report(results));
  std::vector<std::string> warnings;
  write_file(folder / "report.html", html_report(results, warnings));
  return warnings;
}

}  // namespace sphbench
