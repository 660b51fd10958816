#pragma once

#include <filesystem>

#include "solvers/state/particles.hpp"

namespace sphbench {

/// A frame in VTK's parallel XML form. Each rank writes its particles to a folder with the stem of
/// `index`, and once all are whole the leader writes `index`, which ParaView opens as one grid.
void write_vtk_pieces(const std::filesystem::path& index, const Particles& particles,
                      bool double_precision);

/// Removes the pieces in such a folder, and the folder unless something else is in it.
void remove_vtk_pieces(const std::filesystem::path& folder);

}  // namespace sphbench
