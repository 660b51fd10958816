#include "bench/peer.hpp"

#include "cli/options/common.hpp"
#include "cli/options/run_options.hpp"
#include "cli/progress.hpp"
#include "io/system/machine.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

ExitCode peer(const Arguments& arguments) {
  const std::string& executable = arguments.operands()[0];
  const std::vector<std::string> files(arguments.operands().begin() + 1,
                                       arguments.operands().end());
  const bool quiet = arguments.has("quiet");
  Results results = start_results("peer");
  std::vector<RunRequest> requests;
  for (const std::string& file : files) {
    std::vector<std::string> warnings;
    requests.push_back(request_from(arguments, file, warnings));
    if (requests.back().builtin != nullptr) throw InputError(file + " is not a scene file");
    warn(results, warnings);
  }
  const std::filesystem::path out = out_folder_from(arguments);

  for (std::size_t k = 0; k < files.size(); ++k) {
    RunRequest& request = requests[k];
    const InitialState initial = make_initial_state(request.scene);
    const RunRecord theirs = [&] {
      const Progress progress(request.scene.name + " / the peer", quiet);
      return run_peer(executable, files[k], request, out);
    }();
    results.runs.push_back(theirs);
    for (const auto& [variant, settings] : variants_for(request.settings, theirs)) {
      Progress progress(request.scene.name + " / " + label_of(settings), quiet);
      request.settings = settings;
      request.on_progress = progress.callback();
      RunRecord& ours = results.runs.emplace_back(run_scene(request, initial));
      ours.variant = variant;
      judge_against_peer(ours, theirs);
    }
  }
  return finish(results, out, !quiet);
}

}  // namespace

Command peer_command() {
  return {
      "peer",
      "Run SPlisHSPlasH and sphbench on the same scene files",
      "EXECUTABLE is the peer's SPHSimulator, version 2.16. Prints each program's time per step,\n"
      "iterations and realised compression. Ours runs as the file says; with the accelerated\n"
      "solve; and, where the peer misses the file's tolerance, `matched` to what it reached.\n\n"
      "Example: sphbench peer SPlisHSPlasH/bin/SPHSimulator dam.json --threads 2",
      {{"EXECUTABLE", "SCENE..."},
       {{"Scene", {{"time", "S", "seconds to simulate (default: the file's)"}}},
        general_options(out_folder_option(), "default: auto")}},
      peer};
}

}  // namespace sphbench
