#include <cmath>

#include "cli/options/common.hpp"
#include "cli/options/sweep_plan.hpp"
#include "io/text/number.hpp"

namespace sphbench {
namespace {

/// Shard N is also shard 0, so that arrays which count from either get each shard once.
void apply_shard(const std::string& text, SweepRequest& request) {
  const std::size_t slash = text.find('/');
  const double index = parse_number(text.substr(0, slash)).value_or(-1);
  const double count =
      slash == std::string::npos ? 0 : parse_number(text.substr(slash + 1)).value_or(0);
  if (!(count >= 1 && count <= 1e6 && index >= 0 && index <= count) || index != std::floor(index) ||
      count != std::floor(count)) {
    throw InputError("--shard must be I/N with I from 1 to N, such as 2/4, not '" + text + "'");
  }
  request.shards = static_cast<std::size_t>(count);
  request.shard = static_cast<std::size_t>(index + count - 1) % request.shards;
}

ExitCode sweep(const Arguments& arguments) {
  std::vector<std::string> warnings;
  SweepRequest request = plan_from(arguments, warnings);
  if (const auto shard = arguments.text("shard")) apply_shard(*shard, request);
  return carry_out(std::move(request), arguments, warnings);
}

}  // namespace

Command sweep_command() {
  Syntax syntax{{"SCENE"}, sweep_options()};
  syntax.groups.push_back({"Sweep",
                           {{"shard", "I/N", "run only the I-th of N parts; `report` merges them"},
                            {"fresh", "", "run again what is already stored in DIR/runs"}}});
  syntax.groups.push_back(
      general_options(out_folder_option(), "a list (default: auto)", "all cores; takes a list"));
  return {
      "sweep", "Run every combination of settings, and rank the solvers",
      "SCENE is a built-in scene, a scene file or a study file. Ranks the solvers by wall time "
      "per\n"
      "simulated second at equal measured compression, or at equal error against theory, each at\n"
      "its own best step. A run that diverges is a result. Runs are stored as they end, and the\n"
      "same command resumes. Under mpirun or srun the ranks share them.\n\n"
      "Example: sphbench sweep breaking-dam --dt 0.001,0.003,0.008 --eta 0.1%,0.01%",
      syntax, sweep};
}

}  // namespace sphbench
