#include "surface/detection.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/neighbourhood.hpp"
#include "kernels/scalar/smoothing.hpp"

namespace sphbench::surface {
namespace {

constexpr Index not_on_surface = ~Index{0};

/// Of the coordinates that the search can take; it names any other.
double median_of(Field<double> values, double support) {
  const double limit = CellList::max_supports_from_origin * support;
  std::erase_if(values, [&](double value) { return !(std::abs(value) <= limit); });
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// Moved to the origin, so that floats keep their digits wherever the fluid is.
template <class Real>
VectorField<Real> centred(const VectorField<double>& position, double support) {
  const Vec3d centre{median_of(position.x, support), median_of(position.y, support),
                     median_of(position.z, support)};
  VectorField<Real> result(position.size());
  for (std::size_t i = 0; i < position.size(); ++i) {
    result.set(i, (position[i] - centre).as<Real>());
  }
  return result;
}

template <class Real>
Detection detect_as(const VectorField<double>& position, const Conventions& c,
                    const Backend& backend, Team& team, const std::vector<bool>& was_surface,
                    const Thresholds& thresholds) {
  const std::size_t count = position.size();
  VectorField<Real> sorted = centred<Real>(position, c.support);
  Neighbourhood<Real> neighbourhood(backend, c, {}, team);
  neighbourhood.search(sorted);
  Field<Real> density(count);
  VectorField<Real> offset(count);
  neighbourhood.run(Density<Real>{density.data()});
  neighbourhood.run(SurfaceOffset<Real>{offset.write()});

  Detection found;
  // Only a particle that is about as dense as it would be alone has its list looked at.
  const double lone_density = 1.001 * c.mass * scalar::kernel_value(c, 0.0);
  std::vector<Index> point_of(count, not_on_surface);
  for (Index i = 0; i < count; ++i) {
    const Index particle = neighbourhood.order()[i];
    const Vec3d outward = offset[i].template as<double>() / c.support;
    const double distance = length(outward);
    const bool enters = distance > thresholds.to_enter;
    const bool stays =
        !was_surface.empty() && was_surface[particle] && distance > thresholds.to_stay;
    const bool isolated = density[i] < lone_density && neighbourhood.fluid_neighbours(i).empty();
    if (!enters && !stays && !isolated) continue;
    found.isolated += isolated ? 1 : 0;
    found.retained += stays && !enters ? 1 : 0;
    point_of[i] = static_cast<Index>(found.particle.size());
    found.particle.push_back(particle);
    found.points.position.push_back(position[particle]);
    found.points.normal.push_back(isolated ? Vec3<float>{} : (outward / distance).as<float>());
  }

  found.points.radius = c.support;
  for (Index i = 0; i < count; ++i) {
    if (point_of[i] == not_on_surface) continue;
    for (const Index j : neighbourhood.fluid_neighbours(i)) {
      if (point_of[j] != not_on_surface) found.points.neighbours.push_back(point_of[j]);
    }
    found.points.first_neighbour.push_back(found.points.neighbours.size());
  }
  return found;
}

}  // namespace

Detection detect(const VectorField<double>& position, const Conventions& conventions,
                 const Backend& backend, Team& team, const std::vector<bool>& was_surface,
                 const Thresholds& thresholds) {
  return with_precision(backend, [&]<class Real>(Real) {
    return detect_as<Real>(position, conventions, backend, team, was_surface, thresholds);
  });
}

}  // namespace sphbench::surface
