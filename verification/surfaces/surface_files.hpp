#pragma once

// The work of `sphbench surface`: from particle files to points, meshes and pictures.

#include <filesystem>
#include <functional>

#include "io/meshes/mesh_output.hpp"
#include "io/particles/particle_source.hpp"
#include "io/results/results.hpp"
#include "kernels/base/named.hpp"
#include "surface/detection.hpp"
#include "surface/refinement.hpp"
#include "surface/sampled_field.hpp"

namespace sphbench {

inline constexpr std::array<Named<Vec3d>, 6> up_names{{{"x", {1, 0, 0}},
                                                       {"y", {0, 1, 0}},
                                                       {"z", {0, 0, 1}},
                                                       {"-x", {-1, 0, 0}},
                                                       {"-y", {0, -1, 0}},
                                                       {"-z", {0, 0, -1}}}};

struct SurfaceRequest {
  /// A particle file, or a folder of frames.
  std::filesystem::path in;
  std::filesystem::path out;
  Columns columns;
  SetChoice set;
  /// Empty for all.
  FrameChoice frame;
  Conventions conventions;
  Backend backend;
  int threads = 1;

  surface::Thresholds thresholds;
  surface::RefinementOptions refinement;
  surface::MeshOptions mesh;
  MeshFormat format = MeshFormat::ply;
  int width = 960, height = 720;
  /// In the picture. By default y, or z for 2D particles whose plane has it.
  std::optional<Vec3d> up;

  std::function<void(const std::string&)> on_warning;
  /// Called with the fraction done.
  std::function<void(double)> on_progress;
};

struct WrittenSurfaces {
  RunRecord record;
  bool is_film;
};

/// Writes OUT/points.ply, mesh.ply or .obj, and surface.png; for a folder or several frames,
/// numbered ones in OUT/surfaces. Every frame is read once before anything is written. Throws
/// InputError.
WrittenSurfaces write_surfaces(const SurfaceRequest& request);

}  // namespace sphbench
