#pragma once

// The keys of a scene file that are rows of the option table.

#include "io/text/json_object.hpp"
#include "solvers/options/settings.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

/// Walls, viscosity, tension, duration and the other single values of a scene, whose materials must
/// have been read.
void read_scene_options(JsonObject& root, Scene& scene);

/// One section of the key `solver`: "all", or a solver's name.
void read_solver_options(JsonObject object, const std::string& section, SolverSettings& settings);

}  // namespace sphbench
