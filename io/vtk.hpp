#pragma once

#include <filesystem>

#include "solvers/particles.hpp"

namespace sphbench {

/// A binary legacy VTK unstructured grid of vertices, with id, velocity, density and pressure.
void write_vtk(const std::filesystem::path& path, const Particles& particles, double time,
               bool double_precision);

}  // namespace sphbench
