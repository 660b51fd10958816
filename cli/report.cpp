#include "cli/common.hpp"
#include "io/results_json.hpp"

namespace sphbench {
namespace {

ExitCode report(const Arguments& arguments) {
  return finish(read_results(arguments.operands()[0]), out_folder_from(arguments),
                !arguments.has("quiet"));
}

}  // namespace

Command report_command() {
  return {"report",
          "Render stored results again",
          "RESULTS is a results.json, or the folder that holds it.",
          {{"RESULTS"},
           {{"General", {out_folder_option(), {"quiet", "", "print only warnings and failures"}}}}},
          report};
}

}  // namespace sphbench
