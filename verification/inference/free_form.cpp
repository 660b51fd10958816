#include "verification/inference/free_form.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "verification/inference/least_squares.hpp"
#include "verification/inference/moves.hpp"

namespace sphbench {
namespace {

// Enough for four equations to each coefficient of three quintic pieces, several times over.
constexpr std::size_t most_training_particles = 240;
constexpr double widest_factor = 1.7, narrowest_factor = 0.55;

/// The evidence's particles first, then others; none that a wall touches.
Evidence training_set(const Evidence& evidence, const Formula& like) {
  const Dump& dump = evidence.dump();
  std::vector<Index> pool = evidence.particles();
  for (const Index i : spread_over(dump.fluid_count, 20 * most_training_particles))
    pool.push_back(i);
  Summation summation(dump, evidence.neighbours(), like);
  std::set<double> seen;
  std::vector<Index> usable;
  for (const Index i : pool) {
    if (2 * usable.size() >= 3 * most_training_particles) break;
    if (!seen.insert(length(evidence.observed().values[i])).second) continue;
    if (summation.at(i).walls == 0) usable.push_back(i);
  }
  usable.resize(2 * usable.size() / 3);
  return evidence.with(usable);
}

/// The terms of each training particle, gathered once out to the widest support.
class RadialFit {
 public:
  RadialFit(const Evidence& training, Formula like, double widest)
      : training_(training), flat_(std::move(like)) {
    flat_.radial = Radial(PiecewisePolynomial{{}, 0, {1}});
    flat_.support = widest;
    flat_.cutoff = 1;
    flat_.least_density = 0;
    Summation summation(training.dump(), training.neighbours(), flat_);
    for (const Index i : training.particles()) {
      sums_.push_back(summation.at(i, &terms_.emplace_back()));
    }
  }

  struct Result {
    Formula formula;
    double loss = INFINITY;
  };

  Result operator()(PiecewisePolynomial shape, double support) const {
    const std::vector<int> axes = flat_.is_force() ? training_.dump().axes : std::vector{0};
    const std::size_t unknowns = shape.size() + axes.size();
    if (4 * unknowns > terms_.size() * axes.size()) return {flat_};
    LinearSystem system(terms_.size(), axes.size(), unknowns);
    const double stretch = flat_.support / support;
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      const Index i = training_.particles()[k];
      const double weight = 1 / training_.size_of(i);
      for (std::size_t a = 0; a < axes.size(); ++a) {
        const std::span<double> row = system.row(k, a);
        for (const PairTerm& term : terms_[k]) {
          if (term.u * stretch >= 1) continue;
          shape.add_basis(term.u * stretch, weight * term.weight[axes[a]], row);
        }
        row[shape.size() + a] = weight * (flat_.is_force() ? sums_[k].offset_weight : sums_[k].own);
        system.right(k, a) = weight * training_.observed().values[i][axes[a]];
      }
    }
    const std::vector<double> x = system.solve_robustly();
    return {formula_from(std::move(shape), support, x, axes), log_loss(system.residuals(x))};
  }

 private:
  Formula formula_from(PiecewisePolynomial shape, double support, std::span<const double> x,
                       const std::vector<int>& axes) const {
    const int dim = training_.dump().dim;
    Formula f = flat_;
    f.support = support;
    shape.coefficients.assign(x.begin(), x.begin() + static_cast<std::ptrdiff_t>(shape.size()));
    double size = 1;
    if (f.is_force()) {
      for (std::size_t a = 0; a < axes.size(); ++a) f.offset[axes[a]] = x[shape.size() + a];
    } else {
      f.self = x[shape.size()] / shape(0);
      size = integral_of(Radial(shape), dim);
    }
    for (double& coefficient : shape.coefficients) coefficient /= size;
    f.scale = size * std::pow(support / flat_.support, dim + (f.is_force() ? 1 : 0));
    f.radial = Radial(std::move(shape));
    return f;
  }

  const Evidence& training_;
  Formula flat_;
  std::vector<Prediction> sums_;
  std::vector<std::vector<PairTerm>> terms_;
};

/// On a grid, then by golden sections around its best point.
std::pair<double, double> best_support(const RadialFit& fit, const PiecewisePolynomial& shape,
                                       double from, double to) {
  constexpr int grid = 14;
  constexpr int sections = 22;
  // Where the typical error stays above this, no finer support will mend it.
  const double hopeless = log_loss(std::array{3e-3});
  const double ratio = std::pow(to / from, 1.0 / grid);
  std::pair<double, double> best{INFINITY, from};
  const auto probe = [&](double support) { return std::pair(fit(shape, support).loss, support); };
  for (int k = 0; k <= grid; ++k) best = std::min(best, probe(from * std::pow(ratio, k)));
  double low = best.second / ratio;
  double high = std::min(best.second * ratio, to);
  for (int k = 0; k < sections && (k < 5 || best.first < hopeless); ++k) {
    const bool upper = high - best.second > best.second - low;
    const auto trial = probe(best.second + 0.382 * ((upper ? high : low) - best.second));
    if (trial < best) {
      (upper ? low : high) = best.second;
      best = trial;
    } else {
      (upper ? high : low) = trial.second;
    }
  }
  return best;
}

/// The lowest degree that fits, as it alone can be trusted beyond the pairs that the frame has.
Candidate plainest(const Evidence& training, const RadialFit& fit, PiecewisePolynomial shape,
                   double support) {
  const std::size_t highest_degree = shape.breaks.empty() ? 14 : 7;
  Candidate best;
  for (shape.degree = 1; shape.degree <= highest_degree; ++shape.degree) {
    const RadialFit::Result result = fit(shape, support);
    if (std::isinf(result.loss)) break;
    const Score score = training.score(result.formula);
    // With room to spare, since the held-out particles have to fit too.
    if (score.fitting > best.score.fitting ||
        (score.fitting == best.score.fitting && best.score.closest_call > 0.3)) {
      best = {result.formula, {}, score};
    }
    if (best.score.is_exact() && best.score.closest_call <= 0.3) break;
  }
  return best;
}

Formula with_best_form(const Evidence& training, const Formula& like) {
  const Evidence few = training.first(80);
  const auto trial = [&](const Formula& f) {
    return RadialFit(few, f, like.support)({{}, 8}, like.support).loss;
  };
  std::pair best{trial(like), like};
  for (const Formula& other : other_force_forms(training.dump(), like)) {
    if (const double loss = trial(other); loss < best.first - 0.1) best = {loss, other};
  }
  return best.second;
}

}  // namespace

std::optional<Formula> recover_radial(const Evidence& evidence, const Formula& like,
                                      bool seeks_support) {
  const Evidence training = training_set(evidence, like);
  const double support = like.support * std::min(like.cutoff, 1.0);
  const RadialFit fit(training, like.is_force() ? with_best_form(training, like) : like,
                      support * (seeks_support ? widest_factor : 1));
  Candidate best;
  // One piece, then those of the cubic, quintic and quartic splines.
  for (const std::vector<double>& breaks :
       std::vector<std::vector<double>>{{}, {0.5}, {1.0 / 3, 2.0 / 3}, {0.2, 0.6}}) {
    const PiecewisePolynomial shape{breaks, breaks.empty() ? 9U : 5U};
    std::vector supports{support};
    if (seeks_support) {
      const auto [loss, found] =
          best_support(fit, shape, narrowest_factor * support, widest_factor * support);
      // Even a spline with a jump comes closer than this on two pieces.
      if (breaks.size() == 1 && loss > log_loss(std::array{5e-3})) break;
      supports = {rounded_to_digits(found, 2), rounded_to_digits(found, 3), found};
    }
    for (const double trial : supports) {
      Candidate candidate = plainest(training, fit, shape, trial);
      if (candidate.score.fitting > best.score.fitting) best = std::move(candidate);
      if (best.score.is_exact()) return best.formula;
    }
  }
  if (!best.score.is_anchored()) return std::nullopt;
  return best.formula;
}

}  // namespace sphbench
