#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "kernels/backend.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "verification/papers/experiment.hpp"
#include "verification/scenes/builtin_scene.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench {
namespace {

ExitCode list_choices(const Arguments& arguments) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> lists{
      {"backends", names_of(available_backends())},
      {"solvers", names_of(solver_table())},
      {"scenes", names_of(embedded_scene_files())},
      {"kernels", names_of(kernel_names)},
      {"experiments", names_of(experiments())}};
  const bool json = arguments.has("json");
  std::vector<std::string> lines;
  lines.reserve(lists.size());
  for (const auto& [kind, names] : lists) {
    lines.push_back(json ? fmt::format(R"("{}": ["{}"])", kind, fmt::join(names, R"(", ")"))
                         : fmt::format("{:<13}{}", kind + ':', comma_separated(names)));
  }
  if (json) {
    fmt::print("{{{}}}\n", fmt::join(lines, ",\n "));
  } else {
    fmt::print("{}\n", fmt::join(lines, "\n"));
  }
  return ExitCode::passed;
}

}  // namespace

Command list_command() {
  return {"list",
          "Name the back ends, solvers, scenes, kernels and experiments",
          "Names what can be chosen. Only back ends that run on this processor are listed.",
          {{}, {{"Options", {{"json", "", "print JSON"}, {"help", "", "print this help"}}}}},
          list_choices};
}

}  // namespace sphbench
