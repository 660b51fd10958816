#include "verification/inference/search.hpp"

#include <algorithm>
#include <cmath>

#include "verification/inference/least_squares.hpp"
#include "verification/inference/moves.hpp"

namespace sphbench {
namespace {

// A change is kept if it takes a seventh off the typical error. Chance does less.
constexpr double least_improvement = 0.15;
constexpr std::size_t screening_particles = 48;

Freedom linear_freedom(const Formula& formula) {
  return {Free::scale, formula.is_force() ? Free::offset : Free::self};
}

Freedom full_freedom(const Formula& formula, Freedom freedom) {
  freedom.merge(linear_freedom(formula));
  freedom.insert(Free::support);
  if (formula.field != DumpField::density_change) freedom.insert(Free::lag);
  if (length(formula.period) > 0) freedom.insert(Free::period);
  if (!formula.radial.is_named()) freedom.erase(Free::support);
  return freedom;
}

bool is_better(const Candidate& a, const Candidate& b, double margin = 0) {
  if (a.score.is_exact() || b.score.is_exact()) return !b.score.is_exact();
  if (a.score.is_anchored() != b.score.is_anchored()) return a.score.is_anchored();
  return a.score.loss < b.score.loss - margin;
}

void keep_better(Candidate& best, Candidate other) {
  if (is_better(other, best)) best = std::move(other);
}

/// Frees the support, the lag and the period only if the linear numbers do not suffice.
Candidate refined(const Evidence& evidence, Formula formula, Freedom freedom) {
  const Freedom linear = linear_freedom(formula);
  fit_linear(evidence, formula, linear);
  freedom.insert(linear.begin(), linear.end());
  Candidate best{formula, freedom, evidence.score(formula)};
  if (best.score.is_exact()) return best;
  keep_better(best, fit(evidence, {formula, full_freedom(formula, freedom)}));
  return best;
}

/// The few that fit best before their support is fitted.
std::vector<Formula> likeliest_sums(const Evidence& evidence, const Formula& from) {
  constexpr std::size_t refined_sums = 3;
  const Evidence few = evidence.first(screening_particles);
  std::vector<Formula> sums = other_sums(evidence, from);
  std::vector<std::pair<double, std::size_t>> ranking;
  ranking.reserve(sums.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    // Of two forms that fit alike, the commoner comes first and wins.
    const double rarity = 1e-4 * static_cast<double>(k);
    ranking.emplace_back(fit_linear(few, sums[k], linear_freedom(sums[k])) + rarity, k);
  }
  std::sort(ranking.begin(), ranking.end());
  std::vector<Formula> best(std::min(refined_sums, sums.size()));
  for (std::size_t k = 0; k < best.size(); ++k) best[k] = sums[ranking[k].second];
  return best;
}

Candidate best_other_sum(const Evidence& evidence, const Candidate& from) {
  Candidate best{from.formula};
  for (const Formula& sum : likeliest_sums(evidence, from.formula)) {
    keep_better(best, refined(evidence, sum, from.freedom));
    if (best.score.is_exact()) break;
  }
  return best;
}

/// The particles that do not fit `from`, and to which `to` makes a difference.
Evidence touched_by(const Evidence& wrong, const std::vector<Prediction>& from,
                    const Candidate& to) {
  const std::vector<Prediction> after = wrong.predict(to.formula);
  std::vector<Index> touched;
  for (std::size_t k = 0; k < after.size(); ++k) {
    if (after[k].neighbours != from[k].neighbours ||
        (!to.freedom.contains(Free::period) && after[k].walls > 0)) {
      touched.push_back(wrong.particles()[k]);
    }
  }
  return wrong.with(touched);
}

Candidate best_other_edge(const Evidence& evidence, const Candidate& from) {
  const Evidence wrong = evidence.not_fitting(from.formula);
  const std::vector<Prediction> before = wrong.predict(from.formula);
  std::vector<Candidate> edges = other_walls(evidence, from.formula);
  for (Candidate& edge : other_periods(evidence, from.formula)) edges.push_back(std::move(edge));
  Candidate best{from.formula};
  for (Candidate& edge : edges) {
    const Evidence touched = touched_by(wrong, before, edge).first(screening_particles);
    if (touched.particles().empty()) continue;
    if (!edge.freedom.empty()) edge = fit(touched, edge);
    // Some period or other always mends a particle or two.
    const bool is_chance = edge.score.fitting < 4 || 5 * edge.score.fitting < edge.score.particles;
    if (edge.freedom.contains(Free::period) && is_chance) continue;
    edge.score = evidence.score(edge.formula);
    if (is_better(edge, best, 0.01)) best = std::move(edge);
    if (best.score.is_exact()) break;
  }
  if (!is_better(best, from, least_improvement / 3)) return from;
  for (const Free free : from.freedom) {
    if (free < Free::wall_weight || best.freedom == Freedom{Free::period})
      best.freedom.insert(free);
  }
  if (!best.score.is_exact()) keep_better(best, refined(evidence, best.formula, best.freedom));
  return best;
}

/// Densities that a code raises to a least value all have that value.
Candidate with_floor(const Evidence& evidence, Candidate from) {
  const Dump& dump = evidence.dump();
  if (from.formula.field != DumpField::density || from.formula.least_density > 0) return from;
  const auto end = dump.density.begin() + static_cast<std::ptrdiff_t>(dump.fluid_count);
  const double least = *std::min_element(dump.density.begin(), end);
  // Symmetry can give two particles one density, but hardly the least to more.
  if (std::count(dump.density.begin(), end, least) < 3) return from;
  Candidate floored = from;
  floored.formula.least_density = least;
  floored.score = evidence.score(floored.formula);
  return least > 0 && floored.score.fitting > from.score.fitting ? floored : from;
}

/// Many codes keep a division from failing by adding a tiny length to r.
Candidate with_softening(const Evidence& evidence, const Candidate& from) {
  if (!from.formula.is_force() || !from.formula.radial.is_named() || from.score.is_anchored())
    return from;
  Candidate softened = fit(evidence, {from.formula, full_freedom(from.formula, {Free::softening})});
  const double share = softened.formula.softening / softened.formula.support;
  return softened.score.is_anchored() && share > 0 && share < 0.01 ? softened : from;
}

struct Scan {
  /// The supports to try, in spacings.
  double narrowest, widest;
  PortDensity form = PortDensity::summed;
  double cutoff = 1;
  /// For a dear scan: one kernel of each family, from which improve() reaches the others.
  bool is_sparse = false;
};

/// The supports at which this kernel fits better than just beside them, the best first.
std::vector<Formula> promising_supports(const Evidence& evidence, const Formula& formula,
                                        const Scan& scan) {
  // Finer than the reach of a fit, which finds a support from a tenth away.
  constexpr double ratio = 1.09;
  std::vector<std::pair<double, Formula>> tried;
  const int steps = static_cast<int>(std::log(scan.widest / scan.narrowest) / std::log(ratio));
  for (int k = 0; k <= steps; ++k) {
    Formula trial = formula;
    trial.support = scan.narrowest * std::pow(ratio, k) * evidence.neighbours().spacing();
    const double loss = fit_linear(evidence, trial, linear_freedom(trial));
    tried.emplace_back(loss, std::move(trial));
  }
  std::vector<std::pair<double, std::size_t>> dips;
  for (std::size_t k = 0; k < tried.size(); ++k) {
    if (k > 0 && tried[k - 1].first <= tried[k].first) continue;
    if (k + 1 < tried.size() && tried[k + 1].first < tried[k].first) continue;
    dips.emplace_back(tried[k].first, k);
  }
  std::sort(dips.begin(), dips.end());
  std::vector<Formula> best;
  for (std::size_t k = 0; k < std::min<std::size_t>(scan.is_sparse ? 1 : 3, dips.size()); ++k) {
    best.push_back(tried[dips[k].second].second);
  }
  return best;
}

Candidate best_kernel(const Evidence& evidence, Formula base, const Scan& scan) {
  Candidate best{base};
  base.scale = 0;
  base.cutoff = scan.cutoff;
  if (scan.form != PortDensity::summed) base.density_form = scan.form;
  static constexpr std::array families{KernelKind::cubic, KernelKind::poly6, KernelKind::spiky};
  for (const KernelKind kernel :
       scan.is_sparse ? std::span<const KernelKind>(families) : single_kernels()) {
    base.radial = Radial(base.uses_slope() ? Radial::Kind::slope : Radial::Kind::value, kernel,
                         evidence.dump().dim);
    for (const Formula& formula : promising_supports(evidence, base, scan)) {
      keep_better(best, refined(evidence, formula, {}));
      if (best.score.is_exact()) return best;
    }
  }
  return best;
}

template <class... Steps>
Candidate improve_by(const Evidence& evidence, Candidate best, const Steps&... steps) {
  constexpr int most_rounds = 8;
  for (int round = 0; round < most_rounds && !best.score.is_exact(); ++round) {
    Candidate next = refined(evidence, best.formula, best.freedom);
    const auto attempt = [&](const auto& step) {
      if (next.score.is_exact()) return;
      Candidate other = step(evidence, best);
      if (is_better(other, next, 0.01)) next = std::move(other);
    };
    (attempt(steps), ...);
    const bool fits_more = next.score.is_anchored() && next.score.fitting > best.score.fitting &&
                           next.score.loss < best.score.loss;
    if (!fits_more && !is_better(next, best, least_improvement)) break;
    best = std::move(next);
  }
  return best;
}

Candidate improve_in_every_way(const Evidence& evidence, Candidate candidate) {
  candidate.score = evidence.score(candidate.formula);
  return improve_by(evidence, std::move(candidate), with_floor, best_other_sum, best_other_edge,
                    with_softening);
}

/// Finds the sum on a part of the evidence, and then what the whole needs besides. Gives up early
/// if that promises nothing over `best`.
Candidate by_way_of(const Evidence& part, const Evidence& whole, Candidate candidate,
                    const Candidate& best) {
  candidate.score = part.score(candidate.formula);
  candidate = improve_by(part, candidate, best_other_sum);
  const bool is_known = candidate.score.is_anchored();
  candidate.score = whole.score(candidate.formula);
  if (!is_known && !is_better(candidate, best, least_improvement)) return candidate;
  // A refit to the whole would bend a right sum to stand in for the missing walls or period.
  for (int edges = 0; is_known && edges < 4 && !candidate.score.is_exact(); ++edges) {
    Candidate next = best_other_edge(whole, candidate);
    if (!is_better(next, candidate)) break;
    candidate = std::move(next);
  }
  return improve_in_every_way(whole, candidate);
}

/// Tolerances are worst cases, so several formulas may fit. The true one fits far more closely.
Candidate sharpest(const Evidence& evidence, Candidate best) {
  if (!best.score.is_anchored() || best.freedom.empty()) return best;
  const auto take_if_sharper = [&](const Formula& formula, double margin) {
    Candidate other = fit(evidence, {formula, full_freedom(formula, best.freedom)});
    if (other.score.fitting < best.score.fitting ||
        other.score.raw_loss > best.score.raw_loss - margin) {
      return false;
    }
    best = std::move(other);
    return true;
  };
  take_if_sharper(best.formula, 0.1);
  // Nothing that nine digits can show is sharper than this.
  for (int round = 0; round < 3 && best.score.raw_loss > log_loss(std::array{5e-9}); ++round) {
    bool has_changed = false;
    for (const Formula& sum : likeliest_sums(evidence, best.formula)) {
      has_changed = take_if_sharper(sum, 0.7) || has_changed;
    }
    if (!has_changed) break;
  }
  return best;
}

/// A kernel shows only once the rest of the formula is nearly right, so these are scanned apart.
std::vector<Formula> bases_like(const Evidence& evidence, const Formula& base) {
  std::vector bases{base};
  if (evidence.dump().h_varies && base.pairing != Pairing::mean_length) {
    bases.emplace_back(base).pairing = Pairing::mean_length;
  }
  if (base.field != DumpField::density) return bases;
  for (std::size_t k = 0, count = bases.size(); evidence.dump().masses_vary && k < count; ++k) {
    bases.push_back(bases[k]);
    bases.back().density_form = PortDensity::number;
  }
  const Vec3d period = length(base.period) == 0 ? likely_period(evidence) : Vec3d{};
  for (std::size_t k = 0, count = bases.size(); length(period) > 0 && k < count; ++k) {
    bases.push_back(bases[k]);
    bases.back().period = period;
  }
  return bases;
}

/// A lag that does little for a formula that does not fit would only mislead.
Candidate without_idle_lag(const Evidence& evidence, const Candidate& nearest, double expected) {
  if (nearest.formula.lag == expected) return nearest;
  Candidate unlagged = nearest;
  unlagged.formula.lag = expected;
  unlagged.freedom.erase(Free::lag);
  unlagged = fit(evidence, unlagged);
  return unlagged.score.loss < nearest.score.loss + 1 ? unlagged : nearest;
}

}  // namespace

Candidate best_start(const Evidence& evidence, const std::vector<Formula>& starts) {
  Candidate best;
  for (const Formula& start : starts) {
    Candidate as_it_stands{start, {}, evidence.score(start)};
    if (as_it_stands.score.is_exact()) return as_it_stands;
  }
  for (const Formula& start : starts) {
    Candidate fitted{start, linear_freedom(start)};
    fit_linear(evidence, fitted.formula, fitted.freedom);
    fitted.score = evidence.score(fitted.formula);
    keep_better(best, std::move(fitted));
    if (best.score.is_exact()) break;
  }
  return best;
}

Candidate improve(const Evidence& evidence, Candidate candidate) {
  return sharpest(evidence, improve_in_every_way(evidence, std::move(candidate)));
}

Candidate search(const Evidence& evidence, const Formula& base,
                 const std::vector<Formula>& starts) {
  Candidate best{base};
  const auto is_found = [&] {
    return best.score.is_anchored() && 2 * best.score.fitting > evidence.particles().size();
  };
  const Evidence deepest = evidence.deepest();
  const Evidence few = evidence.first(screening_particles);
  const auto follow = [&](const Evidence& part, const Formula& like, const Scan& scan,
                          bool only_leads) {
    if (is_found()) return;
    const Candidate found = best_kernel(part, like, scan);
    const bool has_lead =
        found.score.is_anchored() || found.score.loss < best.score.loss - 0.5 ||
        (scan.form == PortDensity::shepard && best.formula.density_form == scan.form);
    if (only_leads && !has_lead) return;
    keep_better(best, by_way_of(part, evidence, found, best));
    if (!scan.is_sparse || is_found()) return;
    Scan thorough = scan;
    thorough.is_sparse = false;
    keep_better(best, by_way_of(part, evidence, best_kernel(part, like, thorough), best));
  };
  if (!starts.empty()) {
    best = improve_in_every_way(evidence, best_start(evidence, starts));
    if (!is_found())
      keep_better(best, by_way_of(deepest, evidence, best_start(deepest, starts), best));
  }
  constexpr Scan usual{0.7, 4.6};
  const std::vector<Formula> bases =
      is_found() ? std::vector<Formula>{} : bases_like(evidence, base);
  for (const Formula& like : bases) {
    follow(few, like, usual, false);
    if (length(like.period - base.period) == 0) follow(deepest, like, usual, false);
  }
  // The rest are rare and dear, so only a clear lead is followed up.
  for (const Formula& like : bases) {
    if (base.field != DumpField::density || like.density_form == PortDensity::number ||
        like.pairing != base.pairing)
      continue;
    follow(few.first(16), like, {1.2, 3.4, PortDensity::shepard, 1, true}, true);
  }
  // A wider support would have drawn the usual scan towards its own end.
  if (best.formula.support > 3.3 * evidence.neighbours().spacing() || std::isinf(best.score.loss)) {
    follow(deepest, base, {4, 12, PortDensity::summed, 1, true}, true);
  }
  follow(deepest, base, {1.8, 8, PortDensity::summed, 0.5}, true);
  return best.score.is_anchored() ? sharpest(evidence, best)
                                  : without_idle_lag(evidence, best, base.lag);
}

std::vector<Candidate> rivals_of(const Evidence& evidence, const Formula& formula) {
  const std::size_t fitting = evidence.score(formula).fitting;
  std::vector<Candidate> rivals;
  for (const Formula& sum : other_sums(evidence, formula)) {
    // In a coarse file, a free offset takes up noise that a particle or two cannot bear.
    for (const Freedom& freedom : {linear_freedom(sum), Freedom{Free::scale}}) {
      Candidate rival{sum, freedom};
      fit_linear(evidence, rival.formula, freedom);
      rival.score = evidence.score(rival.formula);
      if (rival.score.fitting < fitting) continue;
      rivals.push_back(std::move(rival));
      break;
    }
  }
  return rivals;
}

}  // namespace sphbench
