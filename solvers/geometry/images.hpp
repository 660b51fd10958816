#pragma once

// Points and regions in space that repeats. Without a period, each point is its only image.

#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/base/mat3.hpp"
#include "kernels/search/period.hpp"
#include "solvers/geometry/box.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// Of a period: what rounding may take from a length, in map coordinates too.
inline constexpr double period_rounding = 1e-6;

/// As Period::wrapped, but rounding never leaves it outside the box or on its high side.
Vec3d image_in_box(const Period& period, const Vec3d& x);

/// Whether the axis repeats, and the region is a whole period long there.
bool spans(const Box& region, const Period& period, int axis);
bool holds_image(const Box& region, const Period& period, const Vec3d& x);

/// Appends each image of `x` that lies in the window along the periodic axes.
void add_images(const Box& window, const Period& period, const Vec3d& x,
                std::vector<Vec3d>& images);

/// Points in the box, followed by their images around it.
struct PaddedPoints {
  VectorField<double> position;
  /// For each of them, the point of which it is an image, or itself.
  std::vector<Index> source;
};
PaddedPoints padded_with_images(VectorField<double> points, const Period& period, double margin);

/// The centre of mass along a periodic axis, in the box: the mean of the images around the circular
/// mean. Points that are spread evenly all round have none, and give the middle of the box.
/// `weights` may be empty.
double centre_along(const Period& period, int axis, const VectorField<double>& points,
                    const std::vector<double>& weights = {},
                    Communicator& ranks = Communicator::alone());

/// For a rotation that takes each periodic axis to an axis.
Period turned_by(const Mat3d& turn, const Period& period);

}  // namespace sphbench
