#pragma once

#include <string>
#include <vector>

#include "io/particles/particle_table.hpp"

namespace sphbench {

/// Which rows of a table with a `type` column are walls.
struct WallRows {
  std::vector<bool> is_wall;
  /// As the file spells them. Both are empty unless it has more than one type.
  std::vector<std::string> fluid_types{}, wall_types{};
};

/// Codes number their types in every way, so unless `fluid_types` names the fluid's, each type is
/// told by its name or by how its particles behave. Throws InputError for a name that no row has.
WallRows find_wall_rows(const ParticleTable& table, const std::vector<std::string>& fluid_types);

}  // namespace sphbench
