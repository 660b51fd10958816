#pragma once

#include "bench/peers/peer.hpp"

namespace sphbench {

/// One of DualSPHysics' frames, turned so that its z is our y.
struct DualsphysicsFrame {
  DualsphysicsFrame(const std::filesystem::path& vtk_file, int dim);

  VectorField<double> position, velocity, walls;
  Field<double> density;
};

/// A case of DualSPHysics, as our WCSPH with the continuity equation runs it.
struct DualsphysicsCase {
  Scene scene;
  SolverSettings settings;
  InitialState initial;
};

/// From what DualSPHysics itself made of the case: the parameters that it printed, and its first
/// frame. Throws InputError for a case with more than fluid and fixed walls.
DualsphysicsCase translate_case(const std::filesystem::path& case_file, const PeerLog& log,
                                const std::filesystem::path& first_frame);

}  // namespace sphbench
