#include "solvers/geometry/images.hpp"

#include <complex>
#include <numbers>
#include <numeric>

namespace sphbench {
namespace {

// The length of the mean direction. A compression of 1% gives a full box at most half of it.
constexpr double least_resultant = 0.01;

}  // namespace

Vec3d image_in_box(const Period& period, const Vec3d& x) {
  Vec3d image = period.wrapped(x);
  for (int axis = 0; axis < 3; ++axis) {
    const double low = period.low[axis];
    if (period.wraps(axis) && (image[axis] < low || image[axis] >= low + period.length[axis]))
      image[axis] = low;
  }
  return image;
}

bool spans(const Box& region, const Period& period, int axis) {
  return period.wraps(axis) && region.size()[axis] >= (1 - period_rounding) * period.length[axis];
}

bool holds_image(const Box& region, const Period& period, const Vec3d& x) {
  Vec3d image = period.image_near(region.centre(), x);
  for (int axis = 0; axis < 3; ++axis) {
    if (spans(region, period, axis)) image[axis] = region.low[axis];
  }
  return region.contains(image);
}

void add_images(const Box& window, const Period& period, const Vec3d& x,
                std::vector<Vec3d>& images) {
  Vec3<long> first;
  Vec3<long> last;
  for (int axis = 0; axis < 3; ++axis) {
    if (!period.wraps(axis)) continue;
    if (!std::isfinite(x[axis])) return;
    first[axis] = std::lround(std::ceil((window.low[axis] - x[axis]) / period.length[axis]));
    last[axis] = std::lround(std::floor((window.high[axis] - x[axis]) / period.length[axis]));
  }
  for (long k = first.z; k <= last.z; ++k) {
    for (long j = first.y; j <= last.y; ++j) {
      for (long i = first.x; i <= last.x; ++i)
        images.push_back(x + each_times(period.length, Vec3<long>{i, j, k}.as<double>()));
    }
  }
}

PaddedPoints padded_with_images(VectorField<double> points, const Period& period, double margin) {
  const std::size_t count = points.size();
  PaddedPoints padded{std::move(points), std::vector<Index>(count)};
  std::iota(padded.source.begin(), padded.source.end(), Index{0});
  const Vec3d pad{margin, margin, margin};
  const Box window{period.low - pad, period.low + period.length + pad};
  std::vector<Vec3d> images;
  for (Index i = 0; period.any() && i < count; ++i) {
    const Vec3d x = padded.position[i];
    images.clear();
    add_images(window, period, x, images);
    for (const Vec3d& image : images) {
      if (image == x) continue;
      padded.position.push_back(image);
      padded.source.push_back(i);
    }
  }
  return padded;
}

double centre_along(const Period& period, int axis, const VectorField<double>& points,
                    const std::vector<double>& weights, Communicator& ranks) {
  if (!ranks.any(points.size() > 0)) return NAN;
  const auto weight = [&](std::size_t i) { return weights.empty() ? 1 : weights[i]; };
  const auto turns = [&](std::size_t i) {
    return (points[i][axis] - period.low[axis]) / period.length[axis];
  };
  std::array<ExactSum, 3> sums;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::complex<double> arrow = std::polar(weight(i), 2 * std::numbers::pi * turns(i));
    sums[0].add(arrow.real());
    sums[1].add(arrow.imag());
    sums[2].add(weight(i));
  }
  const auto [real, imaginary, total] = ranks.sums(sums);
  const std::complex<double> resultant(real, imaginary);
  if (std::abs(resultant) < least_resultant * total)
    return period.low[axis] + period.length[axis] / 2;
  const double circular = std::arg(resultant) / (2 * std::numbers::pi);
  const auto offset = [&](std::size_t i) {
    return weight(i) * std::remainder(turns(i) - circular, 1.0);
  };
  const double centre = circular + ranks.sum_of(points.size(), offset) / total;
  return period.low[axis] + period.length[axis] * (centre - std::floor(centre));
}

Period turned_by(const Mat3d& turn, const Period& period) {
  Period turned;
  for (int from = 0; from < 3; ++from) {
    for (int to = 0; to < 3; ++to) {
      if (!period.wraps(from) || std::abs(turn[to][from]) < 0.5) continue;
      turned.length[to] = period.length[from];
      turned.low[to] =
          turn[to][from] > 0 ? period.low[from] : -(period.low[from] + period.length[from]);
    }
  }
  return turned;
}

}  // namespace sphbench
