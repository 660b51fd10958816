#include "verification/surfaces/surface_view.hpp"

#include "io/frames/png.hpp"
#include "io/text/base64.hpp"
#include "solvers/geometry/images.hpp"
#include "surface/reconstruction.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {

Box view_of(const InitialState& initial, const Pictures& framing, const Period& period) {
  const VectorField<double>& points =
      initial.boundary.size() > 0 ? initial.boundary : initial.position;
  const Box box = points.size() > 0 ? bounds_of(points)
                                    : Box{initial.bodies.at(0).centre, initial.bodies.at(0).centre};
  const double margin = std::min(box.low.x - framing.x_min, box.low.y - framing.y_min);
  const bool wraps = period.wraps(2);
  return {
      {framing.x_min, framing.y_min, wraps ? period.low.z : box.low.z - margin},
      {framing.x_max, framing.y_max, wraps ? period.low.z + period.length.z : box.high.z + margin}};
}

SurfaceView view_surface(const Particles& particles, const Conventions& conventions,
                         const Box& view, int threads, const Period& period) {
  const VectorField<double> position =
      padded_with_images(particles.position, period, surface::image_reach * conventions.spacing)
          .position;
  SurfaceView result{particles.time, surface::mesh_volume(position, conventions, threads, period)};
  if (conventions.dim == 2) return result;
  const surface::Image image =
      surface::picture_of(position, conventions, view.low, view.high, 240, 180, threads, period);
  result.png = base64(encode_png(image.width, image.height, image.rgb));
  return result;
}

std::vector<double> mesh_volumes(const RunRecord& run, double from) {
  std::vector<double> volumes;
  for (const SurfaceView& view : run.surfaces) {
    if (view.time >= from) volumes.push_back(view.volume);
  }
  return volumes;
}

}  // namespace sphbench
