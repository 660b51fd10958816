#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "cli/run_options.hpp"
#include "io/frames.hpp"
#include "io/machine.hpp"
#include "io/outputs/earlier_results.hpp"
#include "solvers/initial_state.hpp"
#include "verification/scene_checks.hpp"

namespace sphbench {
namespace {

ExitCode run(const Arguments& arguments) {
  std::vector<std::string> warnings;
  RunRequest request = request_from(arguments, arguments.operands()[0], warnings);
  if (!add_record(arguments, request) && arguments.has("measurements")) {
    throw InputError("--measurements applies to spheric-2");
  }
  request.views_surface = true;
  arguments.refuse_both("no-frames", "frames-every");
  request.frames_every = arguments.count("frames-every", {1, 1e9}).value_or(0);
  const FrameFormat format =
      find_named(frame_format_names, arguments.text("format").value_or("vtk"), "format").value;

  Results results = start_results("run");
  warn(results, warnings);
  const InitialState initial = make_initial_state(request.scene);
  warn(results, initial.warnings);
  const std::filesystem::path out = out_folder_from(arguments);

  FrameWriter frames(out, format, request.backend.double_precision);
  if (!arguments.has("no-frames")) {
    for (const ParticleSet& set : request.scene.particle_sets) frames.spare(set.name);
    request.on_frame = [&](const Particles& particles, std::size_t step) {
      if (step == 0) set_aside_results(out);
      frames.write(particles, step);
    };
  }
  {
    Progress progress(request.scene.name + " / " + request.settings.solver, arguments.has("quiet"));
    request.on_progress = progress.callback();
    results.runs.push_back(run_scene(request, initial));
  }
  frames.finish();
  if (arguments.has("check") || arguments.has("measurements")) {
    judge_run(request, results.runs.back());
    if (request.builtin != nullptr) warn(results, checks_beyond_one_run(*request.builtin));
  }
  return finish(results, out, !arguments.has("quiet"));
}

}  // namespace

Command run_command() {
  Syntax syntax{{"SCENE"}, simulation_options()};
  syntax.groups.push_back(
      {"Output",
       {{"frames-every", "K", "write a frame every K steps, besides the first and the last"},
        {"format", "NAME", "of the frames in DIR/frames: vtk (default) or csv"},
        {"no-frames", "", "write no frames"},
        {"check", "", "also apply those checks of `verify` that need only this run"},
        measurements_option()}});
  syntax.groups.push_back(general_options(out_folder_option(), "default: auto"));
  return {"run", "Run one simulation and write its frames",
          "SCENE is a scene file, ours or SPlisHSPlasH's, or one of: " +
              comma_separated(names_of(builtin_scenes())) +
              ".\nExits with 1 if the run blows up or a particle goes through a wall.\n\n"
              "Example: sphbench run breaking-dam --particles 100k --eta 0.01% --frames-every 20",
          syntax, run};
}

}  // namespace sphbench
