#pragma once

// Surfaces whose answer is known. Nothing is simulated.

#include "io/results/results.hpp"
#include "surface/detection.hpp"
#include "surface/mesh.hpp"

namespace sphbench {

/// What the scene builds, apart from its judging, so that a test can spoil any part.
struct SphereSurfaces {
  struct Body {
    std::string name;
    VectorField<double> particles;
    surface::Mesh mesh;
  };

  Conventions conventions;
  /// The corners of an octahedron on the unit sphere, refined.
  surface::Points six_refined;
  /// A ball, a disordered ball and a box.
  std::vector<Body> bodies;
  /// On the disordered ball.
  surface::Detection detection;
  surface::Mesh drops_corrected, drops_uncorrected;
};

/// Bodies have 2,000 particles at the least: a smaller one loses too much volume to its curvature.
SphereSurfaces build_sphere_surfaces(std::size_t particles, const Backend& backend, int threads);
void judge_sphere_surfaces(const SphereSurfaces& surfaces, RunRecord& run);

RunRecord examine_sphere_surface(std::size_t particles, const Backend& backend, int threads);

}  // namespace sphbench
