#include <fmt/format.h>

#include "cli/options/common.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench {
namespace {

ExitCode print_scene(const Arguments& arguments) {
  fmt::print("{}", builtin_scene_text(arguments.operands()[0],
                                      arguments.count("particles", particles_range)));
  return ExitCode::passed;
}

}  // namespace

Command scene_command() {
  return {"scene",
          "Print a built-in scene as a scene file",
          "NAME is one of: " + comma_separated(names_of(embedded_scene_files())) +
              ".\n\nExample: sphbench scene floating-box > mine.json",
          {{"NAME"},
           {{"Options",
             {{"particles", "N",
               "for a scene whose file gives its size as a count (default: the quick tier's)"},
              {"help", "", "print this help"}}}}},
          print_scene};
}

}  // namespace sphbench
