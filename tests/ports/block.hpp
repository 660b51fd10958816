#pragma once

// A small 2D code whose sums a test can change.

#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "kernels/base/random.hpp"
#include "verification/ports/validate.hpp"

namespace sphbench::test {

using std::numbers::pi;
using Function = std::function<double(double)>;

inline double wendland(double q) {
  return 7 / pi * std::pow(1 - q, 4) * (1 + 4 * q);
}
inline double cosine(double q) {
  return (1 + std::cos(pi * q)) / (pi - 4 / pi);
}

inline Function slope_of(const Function& f) {
  return [f](double q) { return (f(q + 1e-6) - f(q - 1e-6)) / 2e-6; };
}

/// A 2D code with a spacing of 1, a support of 2.4 and a mass of 3.
struct Block {
  static constexpr double mass = 3, support = 2.4;

  explicit Block(double jitter = 0.3) {
    Random random(5);
    for (int row = 0; row < 18; ++row) {
      for (int column = 0; column < 18; ++column) {
        x.push_back(Vec3d{1.0 * column, 1.0 * row, 0} + jitter * random.vector(2));
        v.push_back(random.vector(2));
        p.push_back(2 + random.signed_unit());
        h.push_back(support);
      }
    }
  }

  /// Over the others within `reach`, of term(j, r, x_ij / r).
  template <class Term>
  auto sum(std::size_t i, double reach, const Term& term) const {
    decltype(term(i, 0.0, Vec3d{})) total{};
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double r = length(x[i] - x[j]);
      if (j != i && r < reach) total += term(j, r, (x[i] - x[j]) / r);
    }
    return total;
  }

  void sum_densities(const Function& w = wendland, double cutoff = 1) {
    density.clear();
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double others =
          sum(i, cutoff * h[i], [&](auto, double r, auto) { return w(r / h[i]); });
      density.push_back(mass * (w(0) + others) / (h[i] * h[i]));
    }
  }

  void sum_forces(const Function& slope = slope_of(wendland),
                  const std::vector<double>& omega = {}) {
    const auto side = [&](std::size_t k, double r) {
      return r < h[k] ? p[k] / (density[k] * density[k] * (omega.empty() ? 1 : omega[k])) *
                            slope(r / h[k]) / std::pow(h[k], 3)
                      : 0;
    };
    a.clear();
    for (std::size_t i = 0; i < x.size(); ++i) {
      a.push_back(sum(i, 2 * support, [&](std::size_t j, double r, const Vec3d& e) {
        return -mass * (side(i, r) + side(j, r)) * e;
      }));
    }
  }

  double density_rate(std::size_t i) const {
    return sum(i, support, [&](std::size_t j, double r, const Vec3d& e) {
      return mass * dot(v[i] - v[j], e) * slope_of(wendland)(r / support) / std::pow(support, 3);
    });
  }

  /// `labels` are for x, y, vx, vy, density, pressure, two of acceleration, h and a type.
  ParticleTable table(const std::string& labels =
                          "x,y,vx,vy,density,pressure,pressure_ax,pressure_ay,h,type") const {
    std::string text = labels + '\n';
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Vec3d force = a.empty() ? Vec3d{} : a[i];
      text += fmt::format("{},{},{},{},{},{},{},{},{},{}\n", x[i].x, x[i].y, v[i].x, v[i].y,
                          density[i], a.empty() ? 0 : p[i], force.x, force.y, h[i],
                          type.empty() ? "water" : type[i]);
    }
    Columns columns(validated_quantities(), {});
    columns.allow_any_units();
    return parse_particles(text, "block.csv", columns);
  }

  std::vector<Vec3d> x, v, a;
  std::vector<double> p, h, density;
  std::vector<std::string> type;
};

inline Validation judged(const ParticleTable& table, const Claims& claims = {},
                         const ParticleTable* next = nullptr) {
  ValidationRequest request;
  request.claims = claims;
  request.next_frame = next;
  return validate(table, request);
}

inline std::vector<std::string> codes_of(const Validation& validation) {
  std::vector<std::string> codes;
  codes.reserve(validation.findings.size());
  for (const Finding& finding : validation.findings) codes.push_back(finding.code);
  return codes;
}

inline Block right_block() {
  Block block;
  block.sum_densities();
  block.sum_forces();
  return block;
}

inline const Claims block_claims{
    2, KernelKind::wendland, {}, Approximate{Block::support}, Approximate{Block::mass}};

}  // namespace sphbench::test
