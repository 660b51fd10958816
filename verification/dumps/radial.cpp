#include "verification/dumps/radial.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "kernels/scalar/smoothing.hpp"

namespace sphbench {
namespace {

struct KernelShape {
  KernelKind kernel;
  double (*value)(double);
  double (*slope)(double);
  /// In 1, 2 and 3 dimensions.
  std::array<double, 3> norm;
  double smoothing_lengths;
};

template <class Shape>
constexpr KernelShape shape_row(KernelKind kernel, double norm_1d, double smoothing_lengths) {
  return {kernel,
          Shape::template value<double>,
          Shape::template slope<double>,
          {norm_1d, Shape::norm_2d, Shape::norm_3d},
          smoothing_lengths};
}

constexpr std::array kernel_shapes{
    shape_row<scalar::Cubic>(KernelKind::cubic, 4.0 / 3, 2),
    shape_row<scalar::Poly6>(KernelKind::poly6, 35.0 / 32, 1),
    shape_row<scalar::Wendland>(KernelKind::wendland, 1.5, 2),
    shape_row<scalar::Spiky>(KernelKind::spiky, 2, 1),
    shape_row<scalar::Quadratic>(KernelKind::quadratic, 1.5, 1),
    shape_row<scalar::Quintic>(KernelKind::quintic, 243.0 / 40, 3),
    shape_row<scalar::Gaussian>(KernelKind::gaussian, 3 * std::numbers::inv_sqrtpi, 3),
    shape_row<scalar::Quartic>(KernelKind::quartic, 3125.0 / 768, 2.5),
    shape_row<scalar::WendlandC4>(KernelKind::wendland_c4, 27.0 / 16, 2),
    shape_row<scalar::WendlandC6>(KernelKind::wendland_c6, 15.0 / 8, 2)};

const KernelShape& shape_of(KernelKind kernel) {
  if (kernel == KernelKind::mueller) kernel = KernelKind::poly6;
  return *std::find_if(kernel_shapes.begin(), kernel_shapes.end(),
                       [&](const KernelShape& shape) { return shape.kernel == kernel; });
}

/// Calls use(place among the coefficients, basis function at u) for the piece that holds u.
template <class Use>
void for_each_basis_function(const PiecewisePolynomial& p, double u, const Use& use) {
  const auto piece = static_cast<std::size_t>(
      std::upper_bound(p.breaks.begin(), p.breaks.end(), u) - p.breaks.begin());
  const double from = piece == 0 ? 0 : p.breaks[piece - 1];
  const double to = piece == p.breaks.size() ? 1 : p.breaks[piece];
  const double t = (2 * u - from - to) / (to - from);
  double previous = t;
  double current = 1;
  for (std::size_t n = 0; n <= p.degree; ++n) {
    use(piece * (p.degree + 1) + n, current);
    previous = std::exchange(current, 2 * t * current - previous);
  }
}

}  // namespace

void PiecewisePolynomial::add_basis(double u, double weight, std::span<double> sums) const {
  for_each_basis_function(*this, u, [&](std::size_t k, double f) { sums[k] += weight * f; });
}

double PiecewisePolynomial::operator()(double u) const {
  double sum = 0;
  for_each_basis_function(*this, u, [&](std::size_t k, double f) { sum += coefficients[k] * f; });
  return sum;
}

Radial::Radial(Kind kind, KernelKind kernel, int dim) : kind_(kind) {
  const KernelShape& shape =
      shape_of(kernel == KernelKind::mueller && kind != Kind::value ? KernelKind::spiky : kernel);
  kernel_ = shape.kernel;
  norm_ = norm_of(kernel_, dim) * (kind == Kind::value_as_slope ? -1 : 1);
  shape_ = kind == Kind::slope ? shape.slope : shape.value;
}

Radial::Radial(PiecewisePolynomial polynomial)
    : kind_(Kind::free_form), polynomial_(std::move(polynomial)) {}

std::span<const KernelKind> single_kernels() {
  static constexpr auto kernels = [] {
    std::array<KernelKind, kernel_shapes.size()> all{};
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = kernel_shapes[k].kernel;
    return all;
  }();
  return kernels;
}

double norm_of(KernelKind kernel, int dim) {
  return shape_of(kernel).norm[static_cast<std::size_t>(dim - 1)];
}

double support_in_smoothing_lengths(KernelKind kernel) {
  return shape_of(kernel).smoothing_lengths;
}

double integral_of(const std::function<double(double)>& f, int dim) {
  constexpr int steps = 3000;
  const double surface = dim == 1 ? 2 : 2 * (dim - 1) * std::numbers::pi;
  double sum = 0;
  for (int k = 0; k < steps; ++k) {
    const double u = (k + 0.5) / steps;
    sum += surface * std::pow(u, dim - 1) * f(u) / steps;
  }
  return sum;
}

}  // namespace sphbench
