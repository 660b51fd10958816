#include <fmt/format.h>

#include "cli/options/common.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench {
namespace {

ExitCode print_scene(const Arguments& arguments) {
  const BuiltinScene& builtin = find_scene(arguments.operands()[0]);
  const auto particles = arguments.count("particles", particles_range);
  if (builtin.plan == nullptr) {
    const Scene scene =
        builtin.with_particles(static_cast<double>(particles.value_or(builtin.quick_particles)));
    fmt::print("{}", scene_file_text(scene, scene.name));
  } else if (particles) {
    throw InputError(fmt::format("--particles does not apply to {}; change the spacing in its file",
                                 builtin.name));
  } else {
    fmt::print("{}", find_named(embedded_scene_files(), builtin.name, "scene").value);
  }
  return ExitCode::passed;
}

}  // namespace

Command scene_command() {
  return {"scene",
          "Print a built-in scene as a scene file",
          "NAME is one of: " + comma_separated(names_of(builtin_scenes())) +
              ".\n\nExample: sphbench scene floating-box > mine.json",
          {{"NAME"},
           {{"Options",
             {{"particles", "N",
               "for a scene that is written as a lattice (default: the quick tier's)"},
              {"help", "", "print this help"}}}}},
          print_scene};
}

}  // namespace sphbench
