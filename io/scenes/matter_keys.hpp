#pragma once

// The scene format's keys for solids and heat.

#include "io/text/json_object.hpp"
#include "solvers/setup/scene.hpp"

namespace sphbench {

SolidState read_solid_state(JsonObject object);
/// From among the other keys of a block or a particle file.
Filling read_filling(JsonObject& fluid, int dim);
void read_heat(JsonObject object, Scene& scene);

}  // namespace sphbench
