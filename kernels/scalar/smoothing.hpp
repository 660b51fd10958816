#pragma once

// The smoothing kernels as their papers print them. W(r) = norm / h^dim * shape(r / h), where h is
// the support radius.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/base/vec3.hpp"
#include "kernels/conventions.hpp"

namespace sphbench::scalar {

/// Monaghan's cubic B-spline.
struct Cubic {
  static constexpr double norm_2d = 40 / (7 * std::numbers::pi), norm_3d = 8 / std::numbers::pi;
  template <class Real>
  static Real value(Real q) {
    return 2 * q <= 1 ? 6 * q * q * q - 6 * q * q + 1 : 2 * (1 - q) * (1 - q) * (1 - q);
  }
  template <class Real>
  static Real slope(Real q) {
    return 2 * q <= 1 ? 18 * q * q - 12 * q : -6 * (1 - q) * (1 - q);
  }
};

/// Wendland C2.
struct Wendland {
  static constexpr double norm_2d = 7 / std::numbers::pi, norm_3d = 21 / (2 * std::numbers::pi);
  template <class Real>
  static Real value(Real q) {
    return (1 - q) * (1 - q) * (1 - q) * (1 - q) * (1 + 4 * q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -20 * q * (1 - q) * (1 - q) * (1 - q);
  }
};

/// Solenthaler (2.20).
struct Poly6 {
  static constexpr double norm_2d = 4 / std::numbers::pi, norm_3d = 315 / (64 * std::numbers::pi);
  template <class Real>
  static Real value(Real q) {
    return (1 - q * q) * (1 - q * q) * (1 - q * q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -6 * q * (1 - q * q) * (1 - q * q);
  }
};

/// Solenthaler (2.21).
struct Spiky {
  static constexpr double norm_2d = 10 / std::numbers::pi, norm_3d = 15 / std::numbers::pi;
  template <class Real>
  static Real value(Real q) {
    return (1 - q) * (1 - q) * (1 - q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -3 * (1 - q) * (1 - q);
  }
};

/// x^N where x is positive, else zero: the pieces that B-splines are made of.
template <int N, class Real>
Real truncated_power(Real x) {
  Real product = x > 0 ? 1 : 0;
  for (int k = 0; k < N; ++k) product *= x;
  return product;
}

// The B-splines' pieces are summed in double: near q = 0 they mostly cancel.

/// Schoenberg's M5. Its support is 2.5 smoothing lengths.
struct Quartic {
  static constexpr double norm_2d = 46875 / (2398 * std::numbers::pi);
  static constexpr double norm_3d = 15625 / (512 * std::numbers::pi);
  template <int N, class Real>
  static Real pieces(Real q) {
    return static_cast<Real>(truncated_power<N>(1.0 - q) - 5 * truncated_power<N>(3.0 / 5 - q) +
                             10 * truncated_power<N>(1.0 / 5 - q));
  }
  template <class Real>
  static Real value(Real q) {
    return pieces<4>(q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -4 * pieces<3>(q);
  }
};

/// Schoenberg's M6, as in Morris, Fox and Zhu (1997). Its support is 3 smoothing lengths.
struct Quintic {
  static constexpr double norm_2d = 15309 / (478 * std::numbers::pi);
  static constexpr double norm_3d = 2187 / (40 * std::numbers::pi);
  template <int N, class Real>
  static Real pieces(Real q) {
    return static_cast<Real>(truncated_power<N>(1.0 - q) - 6 * truncated_power<N>(2.0 / 3 - q) +
                             15 * truncated_power<N>(1.0 / 3 - q));
  }
  template <class Real>
  static Real value(Real q) {
    return pieces<5>(q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -5 * pieces<4>(q);
  }
};

/// Cut off at 3 smoothing lengths and, as in most codes, not rescaled for the lost tail.
struct Gaussian {
  static constexpr double norm_2d = 9 / std::numbers::pi;
  static constexpr double norm_3d = 27 * std::numbers::inv_sqrtpi / std::numbers::pi;
  template <class Real>
  static Real value(Real q) {
    return std::exp(-9 * q * q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -18 * q * std::exp(-9 * q * q);
  }
};

/// Dehnen and Aly (2012), table 1.
struct WendlandC4 {
  static constexpr double norm_2d = 9 / std::numbers::pi, norm_3d = 495 / (32 * std::numbers::pi);
  template <class Real>
  static Real value(Real q) {
    return truncated_power<6>(1 - q) * (1 + 6 * q + 35 * q * q / 3);
  }
  template <class Real>
  static Real slope(Real q) {
    return -56 * q * truncated_power<5>(1 - q) * (1 + 5 * q) / 3;
  }
};

/// Dehnen and Aly (2012), table 1.
struct WendlandC6 {
  static constexpr double norm_2d = 78 / (7 * std::numbers::pi);
  static constexpr double norm_3d = 1365 / (64 * std::numbers::pi);
  template <class Real>
  static Real value(Real q) {
    return truncated_power<8>(1 - q) * (1 + 8 * q + 25 * q * q + 32 * q * q * q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -22 * q * truncated_power<7>(1 - q) * (1 + 7 * q + 16 * q * q);
  }
};

/// The spike of Clavet, Beaudoin and Poulin (2005), normalised.
struct Quadratic {
  static constexpr double norm_2d = 6 / std::numbers::pi, norm_3d = 15 / (2 * std::numbers::pi);
  template <class Real>
  static Real value(Real q) {
    return (1 - q) * (1 - q);
  }
  template <class Real>
  static Real slope(Real q) {
    return -2 * (1 - q);
  }
};

/// Solenthaler (2.22). It is infinite at zero; forces use only its Laplacian.
struct Viscous {
  static constexpr double norm_2d = 10 / (3 * std::numbers::pi);
  static constexpr double norm_3d = 15 / (2 * std::numbers::pi);
  template <class Real>
  static Real value(Real q) {
    return -q * q * q / 2 + q * q + 1 / (2 * q) - 1;
  }
  template <class Real>
  static Real slope(Real q) {
    return -3 * q * q / 2 + 2 * q - 1 / (2 * q * q);
  }
  template <class Real>
  static Real laplacian(Real q, int dim) {
    if (dim == 3) return 6 * (1 - q);
    q = std::max(q, static_cast<Real>(viscous_core_fraction));
    return 4 - 9 * q / 2 + 1 / (2 * q * q * q);
  }
};

/// Any of the shapes above, chosen at run time.
template <class Real>
struct AnyShape {
  double norm_2d, norm_3d;
  Real (*value)(Real);
  Real (*slope)(Real);
};

/// One shape, scaled to a support radius and a dimension.
template <class Shape, class Real>
class Kernel {
 public:
  explicit Kernel(const Conventions& conventions, const Shape& shape = {})
      : Kernel(shape, conventions.support, conventions.dim,
               conventions.dim == 3 ? shape.norm_3d / conventions.support : shape.norm_2d) {}

  static AnyShape<Real> any_shape() {
    return {Shape::norm_2d, Shape::norm_3d, &Shape::template value<Real>,
            &Shape::template slope<Real>};
  }

  Real value(Real r) const { return r < h_ ? value_scale_ * shape_.value(r * inverse_h_) : 0; }
  /// dW/dr
  Real slope(Real r) const { return r < h_ ? slope_scale_ * shape_.slope(r * inverse_h_) : 0; }
  Real laplacian(Real r) const {
    if (r >= h_ || r <= coincident_) return 0;
    return slope_scale_ * inverse_h_ * Shape::laplacian(r * inverse_h_, dim_);
  }
  Vec3<Real> gradient(const Vec3<Real>& x_ij) const {
    const Real r = length(x_ij);
    return r > coincident_ ? (slope(r) / r) * x_ij : Vec3<Real>{};
  }

 private:
  Kernel(const Shape& shape, double h, int dim, double norm)
      : shape_(shape),
        dim_(dim),
        h_(static_cast<Real>(h)),
        inverse_h_(static_cast<Real>(1 / h)),
        coincident_(static_cast<Real>(coincident_fraction * h)),
        value_scale_(static_cast<Real>(norm / (h * h))),
        slope_scale_(static_cast<Real>(norm / (h * h * h))) {}

  [[no_unique_address]] Shape shape_;
  int dim_;
  Real h_, inverse_h_, coincident_, value_scale_, slope_scale_;
};

/// Calls use(kernel for values, kernel for gradients).
template <class Real, class Use>
auto with_kernels(const Conventions& c, const Use& use) {
  switch (c.kernel) {
    case KernelKind::wendland:
      return use(Kernel<Wendland, Real>(c), Kernel<Wendland, Real>(c));
    case KernelKind::mueller:
      return use(Kernel<Poly6, Real>(c), Kernel<Spiky, Real>(c));
    case KernelKind::poly6:
      return use(Kernel<Poly6, Real>(c), Kernel<Poly6, Real>(c));
    case KernelKind::spiky:
      return use(Kernel<Spiky, Real>(c), Kernel<Spiky, Real>(c));
    case KernelKind::quartic:
      return use(Kernel<Quartic, Real>(c), Kernel<Quartic, Real>(c));
    case KernelKind::quintic:
      return use(Kernel<Quintic, Real>(c), Kernel<Quintic, Real>(c));
    case KernelKind::gaussian:
      return use(Kernel<Gaussian, Real>(c), Kernel<Gaussian, Real>(c));
    case KernelKind::wendland_c4:
      return use(Kernel<WendlandC4, Real>(c), Kernel<WendlandC4, Real>(c));
    case KernelKind::wendland_c6:
      return use(Kernel<WendlandC6, Real>(c), Kernel<WendlandC6, Real>(c));
    case KernelKind::quadratic:
      return use(Kernel<Quadratic, Real>(c), Kernel<Quadratic, Real>(c));
    case KernelKind::cubic:
      break;
  }
  return use(Kernel<Cubic, Real>(c), Kernel<Cubic, Real>(c));
}

/// W(r) of the chosen kernel, for code outside the hot loops.
inline double kernel_value(const Conventions& conventions, double r) {
  return with_kernels<double>(conventions, [r](auto w, auto /*gradient*/) { return w.value(r); });
}

/// dW/dr of the chosen gradient kernel, for code outside the hot loops.
inline double kernel_slope(const Conventions& conventions, double r) {
  return with_kernels<double>(conventions, [r](auto /*value*/, auto w) { return w.slope(r); });
}

}  // namespace sphbench::scalar
