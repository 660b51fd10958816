#include "verification/ports/fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "verification/measures.hpp"

namespace sphbench {
namespace {

constexpr double trusted_share = 0.25;
constexpr int support_trials = 36, refinements = 25;

class Fit {
 public:
  Fit(const Evidence& evidence, Freedom freedom) : evidence_(evidence), freedom_(freedom) {
    for (const Evidence::Particle& particle : evidence.particles) {
      // A zero force, or the density of a lone particle, says nothing about these numbers.
      const bool has_company = !particle.near.empty();
      if (particle.typical && has_company && length(particle.observed) > 0) {
        used_.push_back(&particle);
      }
    }
  }

  Hypothesis from(Hypothesis start) const {
    if (used_.size() < 2) return start;
    Hypothesis best = with_best_scale(start);
    double least = misfit(best);
    for (int trial = 0; freedom_.support && trial <= support_trials; ++trial) {
      Hypothesis other = start;
      other.conventions.support *= std::pow(2.0, 2.0 * trial / support_trials - 1);
      other = with_best_scale(other);
      if (const double size = misfit(other); size < least) {
        least = size;
        best = other;
      }
    }
    for (int round = 0; round < refinements; ++round) {
      const Hypothesis next = refined(best);
      const double support = next.conventions.support / start.conventions.support;
      if (!(support > 1 / widest_support && support < widest_support) ||
          !std::isfinite(next.scale + next.lag))
        break;
      const double size = misfit(next);
      if (!(size < 0.999 * least) && round > 2) break;
      best = next;
      least = size;
    }
    return best;
  }

 private:
  /// Relative to each observed value.
  std::vector<Vec3d> residuals(const Hypothesis& hypothesis) const {
    std::vector<Vec3d> result(used_.size());
    for (std::size_t k = 0; k < used_.size(); ++k) {
      const Vec3d& observed = used_[k]->observed;
      result[k] = (observed - evidence_.predict(hypothesis, *used_[k]).value) / length(observed);
    }
    return result;
  }

  static double trusted_size(const std::vector<Vec3d>& residuals) {
    std::vector<double> sizes(residuals.size());
    std::transform(residuals.begin(), residuals.end(), sizes.begin(), length<double>);
    // Small files need more particles than there are unknowns.
    return percentile(
        sizes, std::min(1.0, std::max(trusted_share, 8 / static_cast<double>(sizes.size()))));
  }
  double misfit(const Hypothesis& hypothesis) const { return trusted_size(residuals(hypothesis)); }

  /// The scale on which the most particles agree.
  Hypothesis with_best_scale(Hypothesis hypothesis) const {
    if (!freedom_.scale) return hypothesis;
    hypothesis.scale = 1;
    std::vector<double> ratios;
    for (const Evidence::Particle* particle : used_) {
      const Vec3d ours = evidence_.predict(hypothesis, *particle).value;
      if (dot(ours, ours) > 0) ratios.push_back(dot(particle->observed, ours) / dot(ours, ours));
    }
    std::sort(ratios.begin(), ratios.end());
    const auto span = static_cast<std::size_t>(trusted_share * static_cast<double>(ratios.size()));
    double narrowest = INFINITY;
    for (std::size_t k = 0; k + span < ratios.size(); ++k) {
      const double middle = ratios[k + span / 2];
      if (const double width = (ratios[k + span] - ratios[k]) / std::abs(middle);
          width < narrowest) {
        narrowest = width;
        hypothesis.scale = middle;
      }
    }
    return hypothesis;
  }

  static double& parameter(Hypothesis& hypothesis, int k) {
    return k == 0 ? hypothesis.scale : (k == 1 ? hypothesis.conventions.support : hypothesis.lag);
  }

  /// One Gauss-Newton step on the particles that fit best so far.
  Hypothesis refined(Hypothesis hypothesis) const {
    const std::vector<Vec3d> now = residuals(hypothesis);
    const double trusted = trusted_size(now);
    const Vec3<bool> is_free{freedom_.scale, freedom_.support, freedom_.lag};
    const Vec3d nudge = 1e-7 * Vec3d{hypothesis.scale, hypothesis.conventions.support,
                                     hypothesis.conventions.support};
    Vec3<std::vector<Vec3d>> moved{now, now, now};
    for (int k = 0; k < 3; ++k) {
      Hypothesis other = hypothesis;
      parameter(other, k) += nudge[k];
      if (is_free[k]) moved[k] = residuals(other);
    }
    Vec3<Vec3d> normal;
    Vec3d right;
    for (std::size_t n = 0; n < now.size(); ++n) {
      if (length(now[n]) > trusted) continue;
      for (int a = 0; a < 3; ++a) {
        right[a] += dot(now[n] - moved[a][n], now[n]);
        for (int b = 0; b < 3; ++b) normal[a][b] += dot(now[n] - moved[a][n], now[n] - moved[b][n]);
      }
    }
    for (int k = 0; k < 3; ++k) normal[k][k] = normal[k][k] > 0 ? normal[k][k] * (1 + 1e-10) : 1;
    // Cramer's rule.
    const double determinant = dot(normal.x, cross(normal.y, normal.z));
    for (int k = 0; k < 3; ++k) {
      parameter(hypothesis, k) +=
          nudge[k] * dot(right, cross(normal[(k + 1) % 3], normal[(k + 2) % 3])) / determinant;
    }
    return hypothesis;
  }

  const Evidence& evidence_;
  Freedom freedom_;
  std::vector<const Evidence::Particle*> used_;
};

/// A count of k puts the support between the k-th and the next distance. This finds the support
/// that the most particles allow.
double support_from_counts(const Evidence& evidence, const Hypothesis& hypothesis) {
  std::vector<std::pair<double, int>> edges;
  for (const Evidence::Particle& particle : evidence.particles) {
    std::vector<double> distances{0};
    for (const Near& other : particle.near) {
      if (other.j < evidence.dump.fluid_count) {
        distances.push_back(length(other.x_ij - hypothesis.lag * other.v_ij));
      }
    }
    std::sort(distances.begin(), distances.end());
    const double count = particle.observed.x - (hypothesis.self_as_usual ? 0 : 1);
    if (count < 0 || count + 1 >= static_cast<double>(distances.size())) continue;
    edges.emplace_back(distances[static_cast<std::size_t>(count)], 1);
    edges.emplace_back(distances[static_cast<std::size_t>(count) + 1], -1);
  }
  std::sort(edges.begin(), edges.end());
  double support = hypothesis.conventions.support;
  int allowing = 0;
  int most = 0;
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    allowing += edges[k].second;
    if (allowing <= most) continue;
    most = allowing;
    support = (edges[k].first + edges[k + 1].first) / 2;
  }
  return support;
}

}  // namespace

Prediction Evidence::predict(const Hypothesis& hypothesis, const Particle& particle,
                             const PredictionExtras& extras) const {
  const double reach =
      1.01 * hypothesis.conventions.support + std::abs(hypothesis.lag) * particle.fastest_approach;
  const auto end =
      std::partition_point(particle.near.begin(), particle.near.end(),
                           [reach](const Near& other) { return other.distance < reach; });
  return sphbench::predict(
      dump, field, hypothesis, particle.i,
      {particle.near.data(), static_cast<std::size_t>(end - particle.near.begin())}, extras);
}

Hypothesis fit(const Evidence& evidence, Hypothesis start, Freedom freedom) {
  if (evidence.field == DumpField::neighbours) {
    if (freedom.support) start.conventions.support = support_from_counts(evidence, start);
    return start;
  }
  if (!freedom.scale && !freedom.support && !freedom.lag) return start;
  return Fit(evidence, freedom).from(start);
}

}  // namespace sphbench
