#pragma once

#include "api/options/scene_options.hpp"
#include "cli/options/options.hpp"
#include "verification/runs/run.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench {

/// The options that describe one simulation.
std::vector<OptionGroup> simulation_options();

Option preset_option();

Option measurements_option();
/// Reads --measurements into the request. False if its scene has no use for a record.
bool add_record(const Arguments& arguments, RunRequest& request);

/// The scene alone, with the options that describe its particles applied.
Scene scene_from(const Arguments& arguments, const std::string& name,
                 std::vector<std::string>& warnings);

/// The built-in scene or scene file called `name`, with those options applied.
RunRequest request_from(const Arguments& arguments, const std::string& name,
                        std::vector<std::string>& warnings,
                        const Communicator& ranks = Communicator::alone());

}  // namespace sphbench
