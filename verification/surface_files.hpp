#pragma once

// The work of `sphbench surface`: from particle files to points, meshes and pictures.

#include <filesystem>
#include <functional>

#include "io/mesh_output.hpp"
#include "io/particles/columns.hpp"
#include "io/results.hpp"
#include "surface/detection.hpp"
#include "surface/refinement.hpp"
#include "surface/sampled_field.hpp"

namespace sphbench {

struct SurfaceRequest {
  /// A particle file, or a folder of frames.
  std::filesystem::path in;
  std::filesystem::path out;
  Columns columns;
  Conventions conventions;
  Backend backend;
  int threads = 1;

  surface::Thresholds thresholds;
  surface::RefinementOptions refinement;
  surface::MeshOptions mesh;
  MeshFormat format = MeshFormat::ply;
  int width = 960, height = 720;

  std::function<void(const std::string&)> on_warning;
  /// Called with the fraction done.
  std::function<void(double)> on_progress;
};

/// Writes OUT/points.ply, mesh.ply or .obj, and surface.png; for a folder, numbered ones in
/// OUT/surfaces. Every frame is read once before anything is written. Throws InputError.
RunRecord write_surfaces(const SurfaceRequest& request);

}  // namespace sphbench
