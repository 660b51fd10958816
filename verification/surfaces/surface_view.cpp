#include "verification/surfaces/surface_view.hpp"

#include "io/frames/png.hpp"
#include "io/text/base64.hpp"
#include "surface/reconstruction.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {

Box view_of(const InitialState& initial, const Pictures& framing) {
  const VectorField<double>& points =
      initial.boundary.size() > 0 ? initial.boundary : initial.position;
  const Box box = points.size() > 0 ? bounds_of(points)
                                    : Box{initial.bodies.at(0).centre, initial.bodies.at(0).centre};
  const double margin = std::min(box.low.x - framing.x_min, box.low.y - framing.y_min);
  return {{framing.x_min, framing.y_min, box.low.z - margin},
          {framing.x_max, framing.y_max, box.high.z + margin}};
}

SurfaceView view_surface(const Particles& particles, const Conventions& conventions,
                         const Box& view, int threads) {
  SurfaceView result{particles.time,
                     surface::mesh_volume(particles.position, conventions, threads)};
  if (conventions.dim == 2) return result;
  const surface::Image image =
      surface::picture_of(particles.position, conventions, view.low, view.high, 240, 180, threads);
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
