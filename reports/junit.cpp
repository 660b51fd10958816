#include <fmt/format.h>

#include "reports/escape.hpp"
#include "reports/report.hpp"
#include "reports/tables.hpp"

namespace sphbench {
namespace {

std::string test_case(const CheckGroup& group, const Check& check) {
  const std::string figures =
      escape_xml(fmt::format("value {}, limit {}", format_value(check.value, check.unit),
                             format_value(check.limit, check.unit)));
  const std::string body = check.passed()
                               ? fmt::format("<system-out>{}</system-out>", figures)
                               : fmt::format(R"(<failure message="{}" type="check">{}</failure>)",
                                             figures, escape_xml(group.note));
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\" time=\"0\">{}</testcase>\n",
                     escape_xml(group.name), escape_xml(check.name), body);
}

}  // namespace

std::string junit_report(const Results& results) {
  const Verdict verdict = verdict_of(results);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites name=\"sphbench\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
      verdict.checks, verdict.failed);
  for (const CheckGroup& group : check_groups(results)) {
    xml += fmt::format(
        "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"0\" "
        "time=\"{:.3f}\">\n",
        escape_xml(group.name), group.checks->size(), count_failed(*group.checks), group.seconds);
    for (const Check& check : *group.checks) xml += test_case(group, check);
    xml += "  </testsuite>\n";
  }
  return xml + "</testsuites>\n";
}

}  // namespace sphbench
