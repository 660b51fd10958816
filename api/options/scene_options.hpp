#pragma once

// The options that choose a scene's size, case and preset, and those of the option table.

#include "api/options/given_options.hpp"
#include "api/options/scene_source.hpp"
#include "solvers/options/flag_rules.hpp"
#include "verification/runs/run.hpp"

namespace sphbench {

std::optional<Preset> preset_from(const GivenOptions& given);
OptionValue value_from(const GivenOptions& given, const OptionRow& row);
/// Each row of the table that is given.
std::vector<GivenFlag> flags_from(const GivenOptions& given);

/// The scene at its size, case and preset, with the settings that it has for the solver.
RunRequest load_scene(const GivenOptions& given, const SceneSource& source,
                      std::vector<std::string>& warnings,
                      const Communicator& ranks = Communicator::alone());
/// Applies all other options to what load_scene() gave.
void apply_run_options(const GivenOptions& given, const SceneSource& source, RunRequest& request);
/// Throws InputError if the solver cannot run the scene with these settings.
void require_runnable(const RunRequest& request);

}  // namespace sphbench
