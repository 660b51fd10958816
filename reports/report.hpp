#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

std::string text_report(const Results& results);
std::string markdown_report(const Results& results);
std::string junit_report(const Results& results);

/// One self-contained page. A plot that cannot be drawn is left out, and `warnings` says why.
std::string html_report(const Results& results, std::vector<std::string>& warnings);

/// Writes results.json alone, and sets aside the reports that were made from the earlier one.
void write_results(const Results& results, const std::filesystem::path& folder);

/// Writes results.json, junit.xml, summary.md and report.html, and for a study each table as CSV.
/// Returns the page's warnings.
std::vector<std::string> write_reports(const Results& results, const std::filesystem::path& folder);

}  // namespace sphbench
