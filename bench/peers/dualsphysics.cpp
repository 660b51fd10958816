#include "bench/peers/dualsphysics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/outputs/scratch_folder.hpp"
#include "kernels/neighbourhood.hpp"

namespace sphbench {
namespace {

PeerLog launch(const std::string& executable, const std::filesystem::path& case_file, int threads,
               const ScratchFolder& scratch, const std::vector<std::string>& options) {
  std::vector<std::string> command{
      executable,
      std::filesystem::absolute(case_file).replace_extension().string(),
      std::filesystem::absolute(scratch.path()).string(),
      "-cpu",
      fmt::format("-ompthreads:{}", threads),
      "-sv:vtk",
      "-svtimers:1"};
  command.insert(command.end(), options.begin(), options.end());
  return {command, threads, scratch.path()};
}

std::filesystem::path frame_file(const ScratchFolder& scratch, std::size_t number) {
  return scratch.path() / "vtks" / fmt::format("PartVtk_{:04}.vtk", number);
}

void add_summed_compression(FrameCompression& frames, VectorField<double> position,
                            const RunRequest& ours) {
  if (position.size() == 0) return;
  Team team(1);
  Neighbourhood<double> fluid(find_backend("reference"), ours.scene.conventions, {}, team);
  fluid.search(position);
  Field<double> density(position.size());
  const Tally compression = fluid.run(Density<double>{density.data()});
  frames.add(compression.sum / static_cast<double>(position.size()), compression.max);
}

}  // namespace

DualsphysicsCase load_dualsphysics_case(const std::string& executable,
                                        const std::filesystem::path& case_file,
                                        const std::filesystem::path& scratch_parent) {
  for (const auto& file : {case_file, std::filesystem::path(case_file).replace_extension(".bi4")}) {
    if (std::filesystem::exists(file)) continue;
    throw InputError(file.string() +
                     " does not exist; a case of DualSPHysics is the .xml and the .bi4 that "
                     "GenCase makes of its _Def.xml");
  }
  const ScratchFolder scratch(scratch_parent);
  return translate_case(case_file, launch(executable, case_file, 1, scratch, {"-nsteps:1"}),
                        frame_file(scratch, 0));
}

RunRecord run_dualsphysics(const std::string& executable, const std::filesystem::path& case_file,
                           const RunRequest& ours, const std::filesystem::path& scratch_parent) {
  const ScratchFolder scratch(scratch_parent);
  const double duration = ours.scene.duration;
  const PeerLog log =
      launch(executable, case_file, ours.threads, scratch,
             {fmt::format("-tmax:{}", duration), fmt::format("-tout:{}", duration / peer_frames)});
  RunRecord run = peer_record(ours, "dualsphysics");
  run.particles = static_cast<std::size_t>(log.required("\nCaseNfluid="));
  run.boundary_particles = static_cast<std::size_t>(log.required("\nCaseNbound="));
  run.steps = static_cast<std::size_t>(std::max(log.required("\nSteps of simulation"), 1.0));
  run.seconds.total = log.required("\nSimulation Runtime") - log.required("\nSU-SavePart");
  for (const char* timer : {"\nNL-Limits", "\nNL-MakeSort", "\nNL-SortData"})
    run.seconds.neighbours += log.number(timer).value_or(0);
  run.seconds.forces = log.number("\nCF-Forces").value_or(0);
  run.measurements["excluded-particles"] = log.number("\nExcluded particles").value_or(0);
  run.units["excluded-particles"] = "particles";
  FrameCompression frames;
  for (std::size_t number = 0; std::filesystem::exists(frame_file(scratch, number)); ++number) {
    add_summed_compression(frames, DualsphysicsFrame(frame_file(scratch, number), run.dim).position,
                           ours);
  }
  run.density_error = frames.total();
  return run;
}

RunRecord run_beside_dualsphysics(RunRequest request, const InitialState& initial,
                                  const RunRecord& theirs) {
  const auto steps = static_cast<double>(theirs.steps);
  request.steps = theirs.steps;
  request.settings.fixed_dt = theirs.simulated_time / steps;
  request.frames_every = static_cast<std::size_t>(std::ceil(steps / peer_frames));
  FrameCompression frames;
  request.on_frame = [&](const Particles& particles, std::size_t /*step*/) {
    add_summed_compression(frames, particles.position, request);
  };
  RunRecord run = run_scene(request, initial);
  run.density_error = frames.total();
  return run;
}

}  // namespace sphbench
