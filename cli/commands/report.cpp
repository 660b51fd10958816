#include "cli/options/common.hpp"
#include "io/results/merge.hpp"

namespace sphbench {
namespace {

ExitCode report(const Arguments& arguments) {
  const Detail detail = detail_from(arguments);
  std::vector<Results> parts;
  for (const std::string& operand : arguments.operands()) {
    for (Results& part : read_parts(operand)) parts.push_back(std::move(part));
  }
  const Results results = merge(std::move(parts));
  return finish(results, out_folder_from(arguments), detail);
}

}  // namespace

Command report_command() {
  return {
      "report",
      "Render stored results again, merged",
      "Each of RESULTS is a results.json, or the folder that holds it. The exit code is that of\n"
      "the merged checks.\n\nExample: sphbench report shard-1 shard-2 --out whole",
      {{"RESULTS..."},
       {{"General",
         {out_folder_option(),
          {"quiet", "", "print only warnings and failures"},
          verbose_option(),
          {"help", "", "print this help"}}}}},
      report};
}

}  // namespace sphbench
