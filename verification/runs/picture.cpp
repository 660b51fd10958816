#include "verification/runs/picture.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "io/results/animation.hpp"
#include "verification/probes/measures.hpp"
#include "verification/runs/viewpoint.hpp"

namespace sphbench {
namespace {

constexpr double max_dots_across = 130;

/// Rounds to about a thousandth of `scale`, which is finer than the picture and keeps the JSON
/// short.
auto rounding_for(double scale) {
  const double factor = std::pow(10.0, 3 - std::floor(std::log10(scale)));
  return [factor](double value) { return std::round(value * factor) / factor; };
}

/// Through a drop's centre. The centre of fluid that reaches all round jumps about, so that is cut
/// in the middle of the box.
double periodic_cut(const VectorField<double>& position, const Period& period,
                    Communicator& ranks) {
  const double centre = centre_along(period, 2, position, {}, ranks);
  const auto in_far_half = std::count_if(position.z.begin(), position.z.end(), [&](double z) {
    return std::abs(std::remainder(z - centre, period.length.z)) > period.length.z / 4;
  });
  const bool is_spread =
      4 * ranks.sum(static_cast<std::size_t>(in_far_half)) > ranks.sum(position.size());
  return is_spread ? period.low.z + period.length.z / 2 : centre;
}

/// The z of the plane that the picture shows.
double depth_of_cut(const Particles& particles, const Period& period) {
  if (particles.population() == 0)
    return particles.bodies.empty() ? NAN : particles.bodies[0].centre.z;
  if (period.wraps(2)) return periodic_cut(particles.position, period, particles.ranks());
  return mean_of(particles.position, particles.ranks()).z;
}

double colour_of(const Particles& particles, std::size_t i, Colouring colouring) {
  if (colouring == Colouring::pressure) return particles.pressure[i] / 1000;
  if (colouring == Colouring::material)
    return particles.material.empty() ? 0 : particles.material[i];
  if (colouring == Colouring::temperature)
    return particles.matter ? particles.matter->temperature[i] : 0;
  if (colouring == Colouring::stress)
    return particles.matter ? particles.matter->stress[i] / 1000 : 0;
  return length(particles.velocity[i]);
}

}  // namespace

Pictures frame_pictures(const Scene& scene, const InitialState& initial, Colouring colouring) {
  const Vec3d far{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Box box{far, -far};
  for (const VectorField<double>* points : {&initial.position, &initial.boundary}) {
    for (std::size_t i = 0; i < points->size(); ++i) box.include((*points)[i]);
  }
  for (const BodySamples& body : initial.bodies) {
    for (std::size_t k = 0; k < body.offsets.size(); ++k)
      box.include(body.centre + body.offsets[k]);
  }
  const Period period = period_in_view(scene, initial.origin);
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = -initial.ranks().max(-box.low[axis]);
    box.high[axis] = initial.ranks().max(box.high[axis]);
    if (!period.wraps(axis)) continue;
    box.low[axis] = period.low[axis];
    box.high[axis] = period.low[axis] + period.length[axis];
  }
  const double d = scene.conventions.spacing;
  const double extent = std::max(box.size().x, box.size().y);
  double margin = initial.boundary.size() > 0 ? (scene.solids.empty() ? 0 : d) : d + extent / 4;
  for (const FluidBlock& block : scene.blocks) {
    if (!scene.has_solid_matter())
      margin += length(block.strain_rate) * scene.duration * extent / 4;
  }
  const double dynamic_pressure =
      scene.conventions.rest_density * std::pow(scene.flow_speed, 2) / 2;
  std::pair<std::string, double> scale{"speed (m/s)", scene.flow_speed};
  if (colouring == Colouring::pressure) scale = {"pressure (kPa)", dynamic_pressure / 1000};
  if (colouring == Colouring::material)
    scale = {"material", std::max(static_cast<double>(scene.materials.size()) - 1, 1.0)};
  if (colouring == Colouring::temperature || colouring == Colouring::stress) {
    double highest = 1e-3;
    for (const FluidBlock& block : scene.blocks)
      highest = std::max(highest, block.filling.temperature);
    for (const Heater& heater : scene.heaters) highest = std::max(highest, heater.temperature);
    double stiffest = 1;
    for (const Material& m : scene.materials)
      stiffest = std::max(stiffest, m.solid ? m.solid->young : 0);
    // The stress at a strain of 2%.
    scale = {"stress (kPa)", 0.02 * stiffest / 1000};
    if (colouring == Colouring::temperature) scale = {"temperature", highest};
  }
  const Vec3d pad = period.across({margin, margin, 0});
  return {scale.first,
          scale.second,
          // A whole number of spacings, or a lattice would show stripes.
          d * std::max(std::ceil(extent / d / max_dots_across), 1.0) / 2,
          box.low.x - pad.x,
          box.high.x + pad.x,
          box.low.y - pad.y,
          box.high.y + pad.y,
          {},
          period.wraps(0),
          period.wraps(1)};
}

Picture take_picture(const Pictures& framing, const Particles& particles, Colouring colouring,
                     double depth, const Period& period) {
  const double square = 2 * framing.dot_radius;
  struct Dot {
    Vec3d at;
    double colour;
  };
  std::map<std::pair<long, long>, Dot> frontmost;
  const auto offer = [&](const Dot& dot) {
    const auto cell = [&](double coordinate) {
      return std::lround(coordinate / square + dot_grid_shift);
    };
    Dot& seen = frontmost.try_emplace({cell(dot.at.x), cell(dot.at.y)}, dot).first->second;
    if (dot.at.z > seen.at.z) seen = dot;
  };
  const double cut = depth_of_cut(particles, period) + framing.dot_radius;
  // What lies just behind the cut may lie across a periodic side.
  const Vec3d behind_cut{0, 0, cut - period.length.z / 2};
  const auto depth_of = [&](std::size_t i) {
    return period.image_near(behind_cut, particles.position[i]).z;
  };
  const VectorField<double>& position = particles.position;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const Vec3d x{position.x[i], position.y[i], depth_of(i)};
    if (x.z > cut || x.z < cut - depth || x.x < framing.x_min || x.x > framing.x_max ||
        x.y < framing.y_min || x.y > framing.y_max) {
      continue;
    }
    offer({x, colour_of(particles, i, colouring)});
  }
  // Many ranks may offer a dot for a square, so one of them settles it before all are told.
  Communicator& ranks = particles.ranks();
  std::vector<std::vector<Dot>> offers(ranks.size());
  for (const auto& [cell, dot] : std::exchange(frontmost, {}))
    offers[static_cast<std::size_t>(131 * cell.first + cell.second) % ranks.size()].push_back(dot);
  for (const std::vector<Dot>& some : ranks.swap(std::move(offers)))
    std::ranges::for_each(some, offer);
  std::vector<Dot> settled;
  settled.reserve(frontmost.size());
  for (const auto& [cell, dot] : std::exchange(frontmost, {})) settled.push_back(dot);
  std::ranges::for_each(ranks.gather(std::move(settled)), offer);
  Picture picture{particles.time, {}, {}, {}};
  const auto place = rounding_for(50 * square);
  const auto colour = rounding_for(10 * framing.value_max);
  for (const auto& [cell, dot] : frontmost) {
    picture.x.push_back(place(dot.at.x));
    picture.y.push_back(place(dot.at.y));
    picture.value.push_back(colour(dot.colour));
  }
  return picture;
}

void add_walls(const Pictures& framing, const InitialState& initial, const Particles& particles,
               Picture& picture, const Period& period) {
  const double cut = depth_of_cut(particles, period);
  std::set<std::pair<long, long>> taken;
  const auto place = rounding_for(100 * framing.dot_radius);
  const auto offer = [&](const Vec3d& anywhere) {
    const Vec3d x = period.wrapped(anywhere);
    if (!(std::abs(period.shortest({0, 0, x.z - cut}).z) < 1.5 * framing.dot_radius)) return;
    if (!taken.emplace(std::lround(x.x / framing.dot_radius), std::lround(x.y / framing.dot_radius))
             .second)
      return;
    picture.wall_x.push_back(place(x.x));
    picture.wall_y.push_back(place(x.y));
  };
  for (std::size_t b = 0; b < initial.boundary.size(); ++b) offer(initial.boundary[b]);
  for (std::size_t b = 0; b < initial.bodies.size(); ++b) {
    const VectorField<double>& offsets = initial.bodies[b].offsets;
    const BodyState& pose = particles.bodies[b];
    for (std::size_t k = 0; k < offsets.size(); ++k)
      offer(pose.centre + pose.rotation * offsets[k]);
  }
}

}  // namespace sphbench
