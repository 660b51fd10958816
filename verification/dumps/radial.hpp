#pragma once

// The function of distance in a sum. With u = r / H, a kernel is W(r) = f(u) / H^dim, and a slope
// is dW/dr = f(u) / H^(dim + 1).

#include <functional>
#include <span>
#include <vector>

#include "kernels/conventions.hpp"

namespace sphbench {

/// Polynomials on the pieces of [0, 1]: enough to hold any kernel in use, and linear in its
/// numbers.
struct PiecewisePolynomial {
  /// Where one piece gives way to the next.
  std::vector<double> breaks{};
  std::size_t degree = 0;
  /// Of Chebyshev polynomials, piece by piece.
  std::vector<double> coefficients{};

  std::size_t size() const { return (breaks.size() + 1) * (degree + 1); }
  /// Adds `weight` times each basis function at u to `sums`.
  void add_basis(double u, double weight, std::span<double> sums) const;
  double operator()(double u) const;
  bool operator==(const PiecewisePolynomial&) const = default;
};

class Radial {
 public:
  enum class Kind {
    value,
    slope,
    /// -W / H: a slip that is often made where the slope belongs.
    value_as_slope,
    /// Recovered from the data.
    free_form
  };

  Radial() : Radial(Kind::value, KernelKind::cubic, 3) {}
  /// Mueller's set gives poly6 for values and spiky for slopes.
  Radial(Kind kind, KernelKind kernel, int dim);
  explicit Radial(PiecewisePolynomial polynomial);

  /// Beyond 1, only the Gaussian means anything.
  double operator()(double u) const {
    return shape_ != nullptr ? norm_ * shape_(u) : polynomial_(u);
  }

  bool operator==(const Radial&) const = default;
  Kind kind() const { return kind_; }
  bool is_named() const { return kind_ != Kind::free_form; }
  /// Of a named one.
  KernelKind kernel() const { return kernel_; }
  bool is(KernelKind kernel) const { return is_named() && kernel_ == kernel; }
  const PiecewisePolynomial& polynomial() const { return polynomial_; }

 private:
  Kind kind_;
  KernelKind kernel_ = KernelKind::cubic;
  double norm_ = 1;
  double (*shape_)(double) = nullptr;
  PiecewisePolynomial polynomial_;
};

/// Each kernel once, the commonest first: all but Mueller's set.
std::span<const KernelKind> single_kernels();

/// The factor that makes a kernel's shape integrate to 1 in 1, 2 or 3 dimensions.
double norm_of(KernelKind kernel, int dim);

/// How many of its papers' smoothing lengths h a kernel's support is.
double support_in_smoothing_lengths(KernelKind kernel);

/// The integral of f over the ball of radius 1.
double integral_of(const std::function<double(double)>& f, int dim);

}  // namespace sphbench
