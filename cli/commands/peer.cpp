#include <algorithm>

#include "bench/peers/dualsphysics.hpp"
#include "bench/peers/splishsplash.hpp"
#include "cli/options/common.hpp"
#include "cli/options/run_options.hpp"
#include "cli/progress.hpp"
#include "io/system/machine.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

bool is_dualsphysics_case(const std::string& file) {
  return std::filesystem::path(file).extension() == ".xml";
}

void compare_with_splishsplash(const Arguments& arguments, const std::vector<std::string>& files,
                               Results& results) {
  const bool quiet = arguments.has("quiet");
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
      return run_splishsplash(arguments.operands()[0], files[k], request, out);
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
}

void compare_with_dualsphysics(const Arguments& arguments, const std::vector<std::string>& files,
                               Results& results) {
  const std::string& executable = arguments.operands()[0];
  const bool quiet = arguments.has("quiet");
  const Backend backend = find_backend(arguments.text("backend").value_or("auto"));
  const int threads = threads_from(arguments);
  const std::optional<double> duration = arguments.number("time", seconds_range);
  const std::filesystem::path out = out_folder_from(arguments);
  std::vector<DualsphysicsCase> cases;
  for (const std::string& file : files) {
    cases.push_back(load_dualsphysics_case(executable, file, out));
    warn(results, cases.back().initial.warnings);
  }

  for (std::size_t k = 0; k < files.size(); ++k) {
    RunRequest request{cases[k].scene, cases[k].settings, backend, threads};
    request.scene.duration = duration.value_or(request.scene.duration);
    const RunRecord theirs = [&] {
      const Progress progress(request.scene.name + " / the peer", quiet);
      return run_dualsphysics(executable, files[k], request, out);
    }();
    results.runs.push_back(theirs);
    Progress progress(request.scene.name + " / " + label_of(request.settings), quiet);
    request.on_progress = progress.callback();
    judge_against_peer(
        results.runs.emplace_back(run_beside_dualsphysics(request, cases[k].initial, theirs)),
        theirs);
  }
}

ExitCode peer(const Arguments& arguments) {
  const std::vector<std::string> files(arguments.operands().begin() + 1,
                                       arguments.operands().end());
  Results results = start_results("peer");
  if (std::all_of(files.begin(), files.end(), is_dualsphysics_case)) {
    compare_with_dualsphysics(arguments, files, results);
  } else if (std::none_of(files.begin(), files.end(), is_dualsphysics_case)) {
    compare_with_splishsplash(arguments, files, results);
  } else {
    throw InputError("one executable cannot run both DualSPHysics' .xml cases and other scenes");
  }
  return finish(results, out_folder_from(arguments), !arguments.has("quiet"));
}

}  // namespace

Command peer_command() {
  return {
      "peer",
      "Time SPlisHSPlasH or DualSPHysics beside sphbench, on the same scenes",
      "Prints each program's time per step, iterations and measured compression.\n\n"
      "For scene files, EXECUTABLE is SPlisHSPlasH's SPHSimulator, version 2.16. Ours runs as the\n"
      "file says; with the accelerated solve; and, where the peer misses the file's tolerance,\n"
      "`matched` to what it reached.\n\n"
      "For .xml cases that GenCase has made, it is DualSPHysics 5.4 for the CPU. Ours runs WCSPH\n"
      "with the continuity equation, from the same particles and in as many steps.\n\n"
      "Example: sphbench peer SPlisHSPlasH/bin/SPHSimulator dam.json --threads 2",
      {{"EXECUTABLE", "SCENE..."},
       {{"Scene", {{"time", "S", "seconds to simulate (default: the file's)"}}},
        general_options(out_folder_option(), "default: auto")}},
      peer};
}

}  // namespace sphbench
