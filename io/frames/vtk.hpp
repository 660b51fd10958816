#pragma once

#include <filesystem>

#include "solvers/state/particles.hpp"

namespace sphbench {

/// A binary legacy VTK unstructured grid of vertices, with id, velocity, density and pressure,
/// and the materials and the state of solids where there are any.
void write_vtk(const std::filesystem::path& path, const Particles& particles,
               bool double_precision);

/// The moving bodies' triangles where they stand now, with each corner's body and velocity.
void write_bodies_vtk(const std::filesystem::path& path, const InitialState& initial,
                      const Particles& particles);

}  // namespace sphbench
