#include "verification/picture.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "verification/measures.hpp"

namespace sphbench {
namespace {

constexpr double max_dots_across = 130;

/// To about a thousandth of `scale`, which is finer than the picture and keeps the JSON short.
double rounded(double value, double scale) {
  const double factor = std::pow(10.0, 3 - std::floor(std::log10(scale)));
  return std::round(value * factor) / factor;
}

}  // namespace

Pictures frame_pictures(const Scene& scene, const InitialState& initial, bool by_pressure) {
  Box box{initial.position[0], initial.position[0]};
  for (const VectorField<double>* points : {&initial.position, &initial.boundary}) {
    for (std::size_t i = 0; i < points->size(); ++i) box.include((*points)[i]);
  }
  const double d = scene.conventions.spacing;
  const double extent = std::max(box.size().x, box.size().y);
  double margin = initial.boundary.size() > 0 ? 0 : d + extent / 4;
  for (const FluidBlock& block : scene.blocks) {
    margin += length(block.strain_rate) * scene.duration * extent / 4;
  }
  const double dynamic_pressure =
      scene.conventions.rest_density * std::pow(scene.flow_speed, 2) / 2;
  return {by_pressure ? "pressure (kPa)" : "speed (m/s)",
          by_pressure ? dynamic_pressure / 1000 : scene.flow_speed,
          // A whole number of spacings, or a lattice would show stripes.
          d * std::ceil(extent / d / max_dots_across) / 2,
          box.low.x - margin,
          box.high.x + margin,
          box.low.y - margin,
          box.high.y + margin,
          {}};
}

Picture take_picture(const Pictures& framing, const Particles& particles, double time,
                     bool by_pressure) {
  const VectorField<double>& position = particles.position;
  const double square = 2 * framing.dot_radius;
  std::map<std::pair<long, long>, std::size_t> frontmost;
  const double cut = mean_of(position).z + framing.dot_radius;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const Vec3d x = position[i];
    if (x.z > cut || x.x < framing.x_min || x.x > framing.x_max || x.y < framing.y_min ||
        x.y > framing.y_max) {
      continue;
    }
    // The odd offset keeps a lattice off the squares' edges.
    const auto cell = [&](double coordinate) { return std::lround(coordinate / square + 0.23); };
    std::size_t& seen = frontmost.try_emplace({cell(x.x), cell(x.y)}, i).first->second;
    if (x.z > position.z[seen]) seen = i;
  }
  Picture picture{time, {}, {}, {}};
  for (const auto& [cell, i] : frontmost) {
    picture.x.push_back(rounded(position.x[i], 50 * square));
    picture.y.push_back(rounded(position.y[i], 50 * square));
    const double value = by_pressure ? particles.pressure[i] / 1000 : length(particles.velocity[i]);
    picture.value.push_back(rounded(value, 10 * framing.value_max));
  }
  return picture;
}

}  // namespace sphbench
