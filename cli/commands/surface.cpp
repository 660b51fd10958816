#include <fmt/format.h>

#include "cli/options/common.hpp"
#include "cli/progress.hpp"
#include "io/system/machine.hpp"
#include "reports/escape.hpp"
#include "verification/surfaces/surface_files.hpp"

namespace sphbench {
namespace {

// Six steps make thousands of points of each surface particle, a few hundredths of a spacing apart.
constexpr NumberRange steps_range{0, 6};
// From an icon to 8K video.
constexpr NumberRange pixels_range{16, 8192};
// A centre of mass lies within the support, so from 1 on nothing would be detected.
constexpr NumberRange threshold_range{0.001, 0.999};

surface::Thresholds thresholds_from(const Arguments& arguments) {
  surface::Thresholds t;
  const double usual_ratio = t.to_stay / t.to_enter;
  t.to_enter = arguments.number("threshold", threshold_range).value_or(t.to_enter);
  t.to_stay =
      arguments.number("lower-threshold", threshold_range).value_or(usual_ratio * t.to_enter);
  if (t.to_stay > t.to_enter) {
    throw InputError(
        fmt::format("--lower-threshold {} is above --threshold {}", t.to_stay, t.to_enter));
  }
  return t;
}

SurfaceRequest surface_request_from(const Arguments& arguments) {
  SurfaceRequest request;
  const auto read = [&](const char* name, NumberRange range, int& value) {
    if (const auto given = arguments.count(name, range)) value = static_cast<int>(*given);
  };
  request.in = arguments.operands()[0];
  request.columns = Columns({}, arguments.list("columns", true));
  request.set = {arguments.text("set").value_or("")};
  request.frame = frame_choice(arguments.text("frame"));
  if (const auto up = arguments.text("up"))
    request.up = find_named(up_names, *up, "axis for --up").value;
  request.conventions = conventions_from(arguments);
  if (request.conventions.support <= request.conventions.spacing) {
    throw InputError(
        fmt::format("--support must exceed the spacing of {} m, or no particle has a "
                    "neighbour",
                    request.conventions.spacing));
  }
  request.backend = find_backend(arguments.text("backend").value_or("auto"));
  request.threads = threads_from(arguments);
  request.thresholds = thresholds_from(arguments);
  read("refine", steps_range, request.refinement.steps);
  read("resolution", {1, surface::MeshOptions::max_resolution}, request.mesh.resolution);
  read("width", pixels_range, request.width);
  read("height", pixels_range, request.height);
  if (arguments.has("uncorrected")) request.mesh.form = surface::Form::uncorrected;
  request.format =
      find_named(mesh_format_names, arguments.text("format").value_or("ply"), "mesh format").value;
  request.out = out_folder_from(arguments);
  return request;
}

ExitCode extract_surface(const Arguments& arguments) {
  SurfaceRequest request = surface_request_from(arguments);
  const bool quiet = arguments.has("quiet");
  Results results = start_results("surface");
  bool is_film = false;
  {
    Progress progress("surface", quiet);
    request.on_progress = progress.callback();
    request.on_warning = [&](const std::string& warning) { warn(results, warning); };
    const WrittenSurfaces written = write_surfaces(request);
    results.runs = {written.record};
    is_film = written.is_film;
  }
  if (!quiet) {
    fmt::print(stderr, "Wrote the points, mesh and picture{} to {}\n",
               is_film ? " of each frame" : "",
               printable((is_film ? request.out / "surfaces" : request.out).string()));
  }
  return finish(results, request.out, !quiet);
}

}  // namespace

Command surface_command() {
  return {
      "surface",
      "Make surface points, a closed mesh and a picture from particles",
      "FILE is any particle file that `eval` reads, or a folder of frames. Writes points.ply,\n"
      "mesh.ply and surface.png; for several frames, numbered ones in DIR/surfaces. --radius\n"
      "is required.\n\n"
      "Example: sphbench surface frame.vtk --radius 0.025 --format obj",
      {{"FILE"},
       {{"Points",
         {{"refine", "N",
           "refinement steps, 0 to 6; each makes 3 to 4 times the points (default: 3)"},
          {"threshold", "X",
           "a particle this many support radii from its neighbours' centre of mass is on the "
           "surface (default: 0.13)"},
          {"lower-threshold", "X",
           "the same, if it was on the surface in the frame before (default: 0.11, or in "
           "proportion to --threshold)"}}},
        {"Mesh and picture",
         {{"resolution", "N", "grid cells to a particle spacing, 1 to 8 (default: 2)"},
          {"format", "NAME", "format of the mesh: ply (default) or obj"},
          {"uncorrected", "", "Zhu and Bridson's surface, which has blobs between nearby drops"},
          {"up", "AXIS",
           "the upward axis: x, y, z, -x, -y or -z (default: y; z in the planes xz and yz)"},
          {"width", "N", "width of the picture in pixels (default: 960)"},
          {"height", "N", "its height (default: 720)"}}},
        {"Input", {columns_option(), frame_option("all"), set_option()}},
        convention_options(),
        general_options(out_folder_option(), "for the detection (default: auto)")}},
      extract_surface};
}

}  // namespace sphbench
