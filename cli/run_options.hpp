#pragma once

#include "cli/options.hpp"
#include "verification/run.hpp"

namespace sphbench {

/// The options that describe one simulation.
std::vector<OptionGroup> simulation_options();

/// The scene alone, with the options that describe its particles applied.
Scene scene_from(const Arguments& arguments, const std::string& name,
                 std::vector<std::string>& warnings);

/// The built-in scene or scene file called `name`, with those options applied.
RunRequest request_from(const Arguments& arguments, const std::string& name,
                        std::vector<std::string>& warnings);

}  // namespace sphbench
