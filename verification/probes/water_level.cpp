#include "verification/probes/water_level.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "kernels/base/mat3.hpp"
#include "solvers/geometry/images.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

constexpr std::size_t column_spacings = 3;

/// The particles' images in a window along x and z. Heights stay as they are.
std::vector<Vec3d> images_across(const std::vector<Vec3d>& particles, const Box& window,
                                 Period period) {
  period.length.y = 0;
  std::vector<Vec3d> images;
  for (const Vec3d& x : particles) add_images(window, period, x, images);
  return images;
}

std::vector<double> candidate_wavelengths(const Profile& profile) {
  std::vector<double> wavelengths;
  if (profile.period > 0) {
    for (std::size_t waves = profile.x.size() / 4; waves > 0; --waves)
      wavelengths.push_back(profile.period / static_cast<double>(waves));
    return wavelengths;
  }
  const double span = profile.x.back() - profile.x.front();
  const double shortest = 4 * span / static_cast<double>(profile.x.size());
  constexpr double ratio = 1.005;
  for (int n = 0; shortest * std::pow(ratio, n) < 2 * span; ++n)
    wavelengths.push_back(shortest * std::pow(ratio, n));
  return wavelengths;
}

}  // namespace

double level_at(const std::vector<Vec3d>& particles, const Vec3d& at,
                const Conventions& conventions, const Period& period, Communicator& ranks) {
  const double d = conventions.spacing;
  // Off the lattice, whose particles would otherwise lie on the column's sides.
  const double half = column_spacings * d / 2;
  const Vec3d middle = at + 1e-3 * Vec3d{d, 0, d};
  std::vector<double> heights;
  const Vec3d reach{half, 0, half};
  for (const Vec3d& x : images_across(particles, {middle - reach, middle + reach}, period)) {
    if (std::abs(x.x - middle.x) < half && std::abs(x.z - middle.z) < half) heights.push_back(x.y);
  }
  heights = ranks.gather(std::move(heights));
  std::sort(heights.begin(), heights.end(), std::greater());
  // The highest layer's worth of particles that lie close together.
  const std::size_t layer = column_spacings * (conventions.dim == 3 ? column_spacings : 1);
  for (auto top = heights.begin(); heights.end() - top >= static_cast<std::ptrdiff_t>(layer);
       ++top) {
    const std::vector<double> highest(top, top + static_cast<std::ptrdiff_t>(layer));
    if (highest.front() - highest.back() < 2 * d) return mean(highest) + d / 2;
  }
  return NAN;
}

Profile profile_across(const std::vector<Vec3d>& particles, const Box& region,
                       const Conventions& conventions, const Period& period, Communicator& ranks) {
  const double d = conventions.spacing;
  const double z = region.centre().z;
  Profile profile;
  Box window = region;
  if (spans(region, period, 0)) {
    // No point is lost to the two spacings that a profile keeps from its ends.
    profile.period = period.length.x;
    window.low.x = period.low.x - 2 * d;
    window.high.x = period.low.x + period.length.x + 1.6 * d;
  }
  if (spans(region, period, 2)) {
    window.low.z = z - 2 * d;
    window.high.z = z + 2 * d;
  }
  std::vector<Vec3d> sorted = images_across(particles, window, period);
  std::erase_if(sorted, [&](const Vec3d& x) { return !(std::abs(x.z - z) < column_spacings * d); });
  std::sort(sorted.begin(), sorted.end(), [](const Vec3d& a, const Vec3d& b) { return a.x < b.x; });
  const auto from = [&](double x) {
    return std::partition_point(sorted.begin(), sorted.end(),
                                [x](const Vec3d& p) { return p.x < x; });
  };
  // From particle to particle, so that a stray drop far away costs nothing.
  double x = window.low.x + d;
  for (;;) {
    const double next = -ranks.max(from(x) != sorted.end() ? -from(x)->x : -HUGE_VAL);
    x = std::max(x + d, next - 2 * d);
    if (x > window.high.x - 2 * d) break;
    const double level =
        level_at({from(x - 2 * d), from(x + 2 * d)}, {x, 0, z}, conventions, {}, ranks);
    if (std::isnan(level)) continue;
    profile.x.push_back(x);
    profile.level.push_back(level);
  }
  return profile;
}

double wavelength_of(const Profile& profile) {
  if (profile.x.size() < 8) return NAN;
  const double still = mean(profile.level);
  double best = NAN;
  double most_explained = 0;
  for (const double wavelength : candidate_wavelengths(profile)) {
    Mat3d normal;
    Vec3d projection;
    for (std::size_t k = 0; k < profile.x.size(); ++k) {
      const double phase = 2 * std::numbers::pi * profile.x[k] / wavelength;
      const Vec3d basis{1, std::cos(phase), std::sin(phase)};
      normal += outer(basis, basis);
      projection += (profile.level[k] - still) * basis;
    }
    const double explained = dot(projection, inverse(normal) * projection);
    if (explained > most_explained) {
      most_explained = explained;
      best = wavelength;
    }
  }
  return best;
}

double steepness_of(const Profile& profile) {
  std::vector<double> angles;
  const std::size_t count = profile.x.size();
  const bool closes = profile.period > 0 && count > column_spacings;
  for (std::size_t j = 0; j + (closes ? 0 : column_spacings) < count; ++j) {
    const std::size_t k = (j + column_spacings) % count;
    angles.push_back(std::atan2(std::abs(profile.level[k] - profile.level[j]),
                                profile.x[k] - profile.x[j] + (k < j ? profile.period : 0)));
  }
  return highest(angles) * 180 / std::numbers::pi;
}

}  // namespace sphbench
