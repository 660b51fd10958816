#pragma once

// The smoothing kernels without branches. They share nothing with kernels/scalar/smoothing.hpp,
// so a slip in either one shows as a failed equivalence check.

#include <xsimd/xsimd.hpp>

#include "kernels/conventions.hpp"

namespace sphbench::simd {

// Each shape takes q = r / support and t = max(1 - q, 0). `pi_norm` is pi times its normalisation.

struct Cubic {
  static constexpr double pi_norm_2d = 80.0 / 7, pi_norm_3d = 16;
  template <class Floats>
  static Floats value(Floats q, Floats t) {
    const Floats inner = q - max(q, Floats(0.5F));
    return (t * t) * t + (4.0F * inner) * (inner * inner);
  }
  template <class Floats>
  static Floats slope_over_q(Floats q, Floats t) {
    const Floats outer = max(q, Floats(0.5F));
    const Floats u = min(t, Floats(0.5F));
    return 3.0F * (3.0F * (q - outer) - (u * u) / outer);
  }
};

struct Wendland {
  static constexpr double pi_norm_2d = 7, pi_norm_3d = 10.5;
  template <class Floats>
  static Floats value(Floats /*q*/, Floats t) {
    return (t * t) * (t * t) * (5.0F - 4.0F * t);
  }
  template <class Floats>
  static Floats slope_over_q(Floats /*q*/, Floats t) {
    return -20.0F * t * (t * t);
  }
};

struct Poly6 {
  static constexpr double pi_norm_2d = 4, pi_norm_3d = 315.0 / 64;
  template <class Floats>
  static Floats value(Floats /*q*/, Floats t) {
    const Floats u = t * (2.0F - t);
    return u * (u * u);
  }
  template <class Floats>
  static Floats slope_over_q(Floats /*q*/, Floats t) {
    const Floats u = t * (2.0F - t);
    return -6.0F * (u * u);
  }
};

struct Spiky {
  static constexpr double pi_norm_2d = 10, pi_norm_3d = 15;
  template <class Floats>
  static Floats value(Floats /*q*/, Floats t) {
    return t * (t * t);
  }
  template <class Floats>
  static Floats slope_over_q(Floats q, Floats t) {
    return -3.0F * (t * t) / q;
  }
};

// The B-splines' innermost pieces are multiplied out: as differences of powers, their slopes would
// lose all their digits near q = 0.

struct Quartic {
  static constexpr double pi_norm_2d = 46875.0 / 2398, pi_norm_3d = 15625.0 / 512;
  template <class Floats>
  static Floats value(Floats q, Floats t) {
    const Floats u = max(0.6F - q, Floats(0.0F)), q2 = q * q;
    return select(q < 0.2F, 0.368F + q2 * (6.0F * q2 - 2.4F),
                  (t * t) * (t * t) - 5.0F * (u * u) * (u * u));
  }
  template <class Floats>
  static Floats slope_over_q(Floats q, Floats t) {
    const Floats u = max(0.6F - q, Floats(0.0F));
    return select(q < 0.2F, 24.0F * (q * q) - 4.8F, (20.0F * u * (u * u) - 4.0F * t * (t * t)) / q);
  }
};

struct Quintic {
  static constexpr double pi_norm_2d = 15309.0 / 478, pi_norm_3d = 2187.0 / 40;
  template <class Floats>
  static Floats value(Floats q, Floats t) {
    const Floats u = max(2.0F / 3 - q, Floats(0.0F)), q2 = q * q;
    return select(q < 1.0F / 3, 22.0F / 81 + q2 * (10.0F * q2 * t - 20.0F / 9),
                  t * (t * t) * (t * t) - 6.0F * u * (u * u) * (u * u));
  }
  template <class Floats>
  static Floats slope_over_q(Floats q, Floats t) {
    const Floats u = max(2.0F / 3 - q, Floats(0.0F));
    return select(q < 1.0F / 3, (q * q) * (40.0F - 50.0F * q) - 40.0F / 9,
                  (30.0F * (u * u) * (u * u) - 5.0F * (t * t) * (t * t)) / q);
  }
};

struct Gaussian {
  static constexpr double pi_norm_2d = 9, pi_norm_3d = 27 / 1.7724538509055160273;
  template <class Floats>
  static Floats value(Floats q, Floats t) {
    const Floats inside = min(q, Floats(1.0F));
    return select(t > 0.0F, exp(-9.0F * (inside * inside)), Floats(0.0F));
  }
  template <class Floats>
  static Floats slope_over_q(Floats q, Floats t) {
    return -18.0F * value(q, t);
  }
};

struct WendlandC4 {
  static constexpr double pi_norm_2d = 9, pi_norm_3d = 495.0 / 32;
  template <class Floats>
  static Floats value(Floats /*q*/, Floats t) {
    const Floats u = 1.0F - t, t3 = t * (t * t);
    return t3 * t3 * (1.0F + u * (6.0F + 35.0F / 3 * u));
  }
  template <class Floats>
  static Floats slope_over_q(Floats /*q*/, Floats t) {
    return -56.0F / 3 * t * (t * t) * (t * t) * (6.0F - 5.0F * t);
  }
};

struct WendlandC6 {
  static constexpr double pi_norm_2d = 78.0 / 7, pi_norm_3d = 1365.0 / 64;
  template <class Floats>
  static Floats value(Floats /*q*/, Floats t) {
    const Floats u = 1.0F - t, t4 = (t * t) * (t * t);
    return t4 * t4 * (1.0F + u * (8.0F + u * (25.0F + 32.0F * u)));
  }
  template <class Floats>
  static Floats slope_over_q(Floats /*q*/, Floats t) {
    const Floats u = 1.0F - t, t3 = t * (t * t);
    return -22.0F * t * (t3 * t3) * (1.0F + u * (7.0F + 16.0F * u));
  }
};

struct Quadratic {
  static constexpr double pi_norm_2d = 6, pi_norm_3d = 7.5;
  template <class Floats>
  static Floats value(Floats /*q*/, Floats t) {
    return t * t;
  }
  template <class Floats>
  static Floats slope_over_q(Floats q, Floats t) {
    return -2.0F * t / q;
  }
};

struct Viscous {
  static constexpr double pi_norm_2d = 10.0 / 3, pi_norm_3d = 7.5;
  template <class Floats>
  static Floats laplacian(Floats q, Floats t, int dim) {
    if (dim == 3) return 6.0F * t;
    constexpr auto core = static_cast<float>(viscous_core_fraction);
    q = max(q, Floats(core));
    t = min(t, Floats(1 - core));
    return 4.5F * t + 0.5F * t * (1.0F + q + q * q) / (q * q * q);
  }
};

/// A kernel as shape times scale, so that a pass can apply the scale once, outside its loop.
template <class Floats, class ValueShape, class GradientShape>
struct Kernel {
  float inverse_support;
  int dim;
  /// W = value_scale * value(q), and grad W = gradient_scale * gradient(q) * x_ij.
  float value_scale, gradient_scale;

  explicit Kernel(const Conventions& c)
      : inverse_support(static_cast<float>(1 / c.support)),
        dim(c.dim),
        value_scale(static_cast<float>(scale<ValueShape>(c))),
        gradient_scale(static_cast<float>(scale<GradientShape>(c) / (c.support * c.support))) {}

  Floats q(Floats r_squared) const { return sqrt(r_squared) * inverse_support; }
  static Floats value(Floats q) { return ValueShape::value(q, rest(q)); }
  static Floats gradient(Floats q) {
    return unless_coincident(q, GradientShape::slope_over_q(q, rest(q)));
  }
  /// Shares gradient_scale, which has the same power of the support.
  Floats laplacian(Floats q) const {
    const Floats inside = min(q, Floats(1.0F));
    return unless_coincident(q, GradientShape::laplacian(inside, rest(q), dim));
  }

 private:
  template <class Shape>
  static double scale(const Conventions& c) {
    constexpr double pi = 3.14159265358979323846;
    const double area = pi * c.support * c.support;
    return c.dim == 3 ? Shape::pi_norm_3d / (area * c.support) : Shape::pi_norm_2d / area;
  }
  static Floats rest(Floats q) { return max(1.0F - q, Floats(0.0F)); }
  static Floats unless_coincident(Floats q, Floats v) {
    return v & bitwise_cast(q > static_cast<float>(coincident_fraction));
  }
};

/// Calls use(kernel) with the chosen kernel compiled in.
template <class Floats, class Use>
void with_kernel(const Conventions& c, const Use& use) {
  switch (c.kernel) {
    case KernelKind::cubic:
      return use(Kernel<Floats, Cubic, Cubic>(c));
    case KernelKind::wendland:
      return use(Kernel<Floats, Wendland, Wendland>(c));
    case KernelKind::mueller:
      return use(Kernel<Floats, Poly6, Spiky>(c));
    case KernelKind::poly6:
      return use(Kernel<Floats, Poly6, Poly6>(c));
    case KernelKind::spiky:
      return use(Kernel<Floats, Spiky, Spiky>(c));
    case KernelKind::quartic:
      return use(Kernel<Floats, Quartic, Quartic>(c));
    case KernelKind::quintic:
      return use(Kernel<Floats, Quintic, Quintic>(c));
    case KernelKind::gaussian:
      return use(Kernel<Floats, Gaussian, Gaussian>(c));
    case KernelKind::wendland_c4:
      return use(Kernel<Floats, WendlandC4, WendlandC4>(c));
    case KernelKind::wendland_c6:
      return use(Kernel<Floats, WendlandC6, WendlandC6>(c));
    case KernelKind::quadratic:
      return use(Kernel<Floats, Quadratic, Quadratic>(c));
  }
}

}  // namespace sphbench::simd
