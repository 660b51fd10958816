#include <fmt/format.h>

#include <algorithm>

#include "kernels/base/named.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {
namespace {

std::string verdict_in_words(const Report& report) {
  if (!report.decided) return "undecided, since nothing could be tested";
  std::vector<std::string> failed;
  for (const Check& check : report.checks) {
    if (!check.passed) failed.push_back(check.name);
  }
  return failed.empty() ? "passed " + comma_separated(names_of(report.checks))
                        : "failed " + comma_separated(failed);
}

}  // namespace

std::string describe(const Report& report) {
  std::string text = report.name + ": " + verdict_in_words(report);
  const auto add = [&](const std::string& line) { text += "\n  " + line; };
  if (!report.note.empty()) add(report.note);
  for (const Finding& finding : report.findings) add(finding.code + ": " + finding.message);
  for (const FieldError& error : report.errors) {
    if (error.beyond_tolerance == 0) continue;
    add(
        fmt::format("{} is beyond tolerance at {} of {} particles; the worst, particle {}, has "
                    "{:.7g} for {:.7g}",
                    error.name, error.beyond_tolerance, error.particles, error.worst,
                    error.worst_value, error.worst_expected));
  }
  if (!report.untested.empty()) add("not tested: " + comma_separated(report.untested));
  for (const std::string& warning : report.warnings) add("warning: " + warning);
  if (report.inferred && !report.inferred->formulas.empty()) {
    text += "\nWhat the port computes";
    std::ranges::for_each(report.inferred->formulas, add);
  }
  return text;
}

}  // namespace sphbench::api
