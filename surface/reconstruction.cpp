#include "surface/reconstruction.hpp"

#include "surface/mesher.hpp"

namespace sphbench::surface {

double mesh_volume(const VectorField<double>& position, const Conventions& conventions, int threads,
                   const Period& period) {
  Team team(threads);
  return enclosed_volume(mesh_of(position, conventions, team, {}, period));
}

Image picture_of(const VectorField<double>& position, const Conventions& conventions,
                 const Vec3d& low, const Vec3d& high, int width, int height, int threads,
                 const Period& period) {
  const View view{low, high, width, height, {period.wraps(0), period.wraps(1), period.wraps(2)}};
  MeshOptions options;
  // Cells smaller than a pixel would show nothing more.
  if (conventions.spacing * scale_of(view, conventions.dim == 2) < 2) options.resolution = 1;
  Team team(threads);
  return cast_rays(mesh_of(position, conventions, team, options, period), view, team);
}

}  // namespace sphbench::surface
