#include "verification/verdicts/slopes.hpp"

#include <algorithm>
#include <cmath>

namespace sphbench {
namespace {

PiecewisePolynomial derivative_of(const PiecewisePolynomial& p) {
  PiecewisePolynomial slope{p.breaks, p.degree, std::vector<double>(p.size())};
  for (std::size_t piece = 0; piece <= p.breaks.size(); ++piece) {
    const double width =
        (piece < p.breaks.size() ? p.breaks[piece] : 1) - (piece > 0 ? p.breaks[piece - 1] : 0);
    const std::size_t first = piece * (p.degree + 1);
    // T_n' = 2 n (T_(n-1) + T_(n-3) + ...), with T_0 halved.
    for (std::size_t n = 1; n <= p.degree; ++n) {
      for (std::size_t k = (n + 1) % 2; k < n; k += 2) {
        slope.coefficients[first + k] +=
            (k == 0 ? 2 : 4) * static_cast<double>(n) * p.coefficients[first + n] / width;
      }
    }
  }
  return slope;
}

}  // namespace

Radial slope_for(const Radial& kernel, int dim) {
  if (!kernel.is_named()) return Radial(derivative_of(kernel.polynomial()));
  return {Radial::Kind::slope, kernel.is(KernelKind::poly6) ? KernelKind::spiky : kernel.kernel(),
          dim};
}

SlopeComparison compare_slopes(const std::function<double(double)>& recovered, const Radial& right,
                               double closest_pair, double precision) {
  constexpr std::size_t steps = 200;
  // Any two curves cross somewhere. To agree, they must do so over this share of the slope's mass.
  constexpr double least_agreement = 0.25;
  std::array<double, steps> at{}, theirs{}, ours{};
  double largest = 0;
  double total = 0;
  for (std::size_t k = 0; k < steps; ++k) {
    at[k] = closest_pair + (1 - closest_pair) * (static_cast<double>(k) + 0.5) / steps;
    theirs[k] = recovered(at[k]);
    ours[k] = right(at[k]);
    largest = std::max(largest, std::abs(ours[k]));
    total += std::abs(ours[k]);
  }
  const auto agrees = [&](std::size_t k, double factor) {
    return std::abs(theirs[k] - factor * ours[k]) <= precision * largest * std::abs(factor);
  };
  SlopeComparison result;
  double most = least_agreement * total;
  for (std::size_t anchor = 0; anchor < steps; ++anchor) {
    double agreement = 0;
    double product = 0;
    double square = 0;
    for (std::size_t k = 0; k < steps && ours[anchor] != 0; ++k) {
      if (!agrees(k, theirs[anchor] / ours[anchor])) continue;
      agreement += std::abs(ours[k]);
      product += theirs[k] * ours[k];
      square += ours[k] * ours[k];
    }
    if (agreement <= most) continue;
    most = agreement;
    result.factor = product / square;
  }
  for (std::size_t k = 0; k < steps; ++k) {
    if (result.factor != 0 && agrees(k, result.factor)) continue;
    result.mismatch = {result.mismatch ? result.mismatch->first : at[k], at[k]};
  }
  return result;
}

double integral_by_slope(const Radial& slope, int dim) {
  return integral_of([&](double u) { return -u * slope(u) / dim; }, dim);
}

void move_into_scale(Formula& formula, double factor) {
  PiecewisePolynomial polynomial = formula.radial.polynomial();
  for (double& coefficient : polynomial.coefficients) coefficient /= factor;
  formula.radial = Radial(std::move(polynomial));
  formula.scale *= factor;
}

}  // namespace sphbench
