#include "verification/inference/outliers.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "verification/inference/fit.hpp"

namespace sphbench {
namespace {

constexpr std::size_t most_outliers_examined = 400;
// A particle within a support of a wall has the centroid of its surroundings, out to two supports,
// this far off as a share of their radius. Inside the fluid, disorder gives about a third of it.
constexpr double edge_offset = 0.07;
// Sums of two terms among more than this many lie too densely to identify anything.
constexpr std::size_t most_terms_paired = 250;

/// In a corner or a thin sheet, a few particles do not look like what they are.
bool is_nearly_all(std::size_t some, std::size_t all) {
  return 100 * some >= 97 * all;
}

/// Twice what the velocities show, since a bounce takes some of a particle's away.
double longest_move(const Dump& dump, const Formula& formula) {
  return std::min(2 * std::abs(formula.lag) * dump.top_speed, formula.support / 2);
}

/// 1 if one term equals the amount, 2 if the sum of two does, else 3.
int terms_needed(const Vec3d& amount, const std::vector<Vec3d>& terms, double tolerance) {
  int needed = 3;
  for (std::size_t a = 0; a < terms.size(); ++a) {
    if (length(amount - terms[a]) <= tolerance) return 1;
    for (std::size_t b = 0; b < a && needed == 3 && terms.size() <= most_terms_paired; ++b) {
      const Vec3d rest = amount - terms[a] - terms[b];
      if (dot(rest, rest) <= tolerance * tolerance) needed = 2;
    }
  }
  return needed;
}

/// Whether pairs that were lost, or counted twice, could give one particle's error.
struct PairTest {
  bool is_possible = false, is_too_faint = false;
  /// Sums of terms lie densely, so the same test on a wrong amount shows what luck gives.
  int terms = 3, terms_by_luck = 3;

  bool is_identified() const { return terms <= 2; }
};

struct Symptoms {
  bool is_wall_like = false;
  PairTest lost, doubled;
  /// How far inside the fluid's bounds lies the outermost particle of its sum.
  double depth = 0;
};

class Marker {
 public:
  Marker(const Evidence& evidence, const Formula& formula)
      : evidence_(evidence),
        dump_(evidence.dump()),
        formula_(formula),
        summation_(dump_, evidence.neighbours(), formula, &evidence.observed()) {
    // A wall makes up what the edge lacks. It does not double what the densest sum has.
    for (const Prediction& p : evidence.predict(formula))
      highest_density_ = std::max(highest_density_, 1.3 * p.value.x);
  }

  Symptoms operator()(Index i) {
    std::vector<PairTerm> terms;
    const Prediction ours = summation_.at(i, &terms);
    const Vec3d excess = evidence_.observed().values[i] - ours.value;
    std::vector<Vec3d> values;
    values.reserve(terms.size());
    for (const PairTerm& t : terms)
      values.push_back(formula_.scale * formula_.radial(t.u) * t.weight);
    return {is_wall_like(i, excess), test(-excess, values, ours.tolerance),
            test(excess, values, ours.tolerance), depth_around(i)};
  }

 private:
  PairTest test(const Vec3d& amount, const std::vector<Vec3d>& terms, double tolerance) const {
    if (formula_.field == DumpField::density && amount.x < 0) return {};
    // Some term or other is always this small.
    if (length(amount) < 3 * tolerance) return {true, true};
    const double wrong = 1 + std::max(0.02, 4 * tolerance / length(amount));
    return {true, false, terms_needed(amount, terms, tolerance),
            terms_needed(wrong * amount, terms, tolerance)};
  }

  bool is_wall_like(Index i, const Vec3d& excess) const {
    const double radius = 2 * formula_.support * std::min(formula_.cutoff, 1.0);
    Vec3d inward;
    double particles = 1;
    bool has_tension = dump_.pressure[i] < 0;
    for (const Near& near : evidence_.neighbours().around(i, {radius, 0, formula_.period})) {
      if (dump_.is_wall(near.j)) continue;
      inward -= summation_.separation(i, near);
      particles += 1;
      has_tension = has_tension || dump_.pressure[near.j] < 0;
    }
    // A wall adds density, and pushes into the fluid unless the pressure is negative.
    const bool is_at_edge = length(inward) / particles > edge_offset * radius;
    if (formula_.field == DumpField::density)
      return is_at_edge && excess.x > 0 && dump_.density[i] < highest_density_;
    if (!formula_.is_force() || (has_tension && !formula_.clamps_pressure)) return is_at_edge;
    return is_at_edge && formula_.scale * dot(excess, inward) > 0;
  }

  double depth_around(Index i) const {
    const auto depth_of = [&](Index j) {
      double depth = INFINITY;
      for (const int axis : dump_.axes) {
        const double x = dump_.position[j][axis];
        if (formula_.period[axis] == 0) {
          depth = std::min({depth, x - dump_.low[axis], dump_.high[axis] - x});
        }
      }
      return depth;
    };
    double depth = depth_of(i);
    const Reach reach{1.01 * formula_.support * formula_.cutoff + longest_move(dump_, formula_),
                      formula_.lag, formula_.period};
    for (const Near& near : evidence_.neighbours().around(i, reach)) {
      if (!dump_.is_wall(near.j)) depth = std::min(depth, depth_of(near.j));
    }
    return depth;
  }

  const Evidence& evidence_;
  const Dump& dump_;
  const Formula& formula_;
  Summation summation_;
  double highest_density_ = 0;
};

template <class Predicate>
std::size_t count_marks(const std::vector<Symptoms>& marks, const Predicate& predicate) {
  return static_cast<std::size_t>(std::count_if(marks.begin(), marks.end(), predicate));
}

/// Pairs' terms fit the errors well beyond luck: by three standard deviations, or without
/// exception.
bool shows_pairs(const std::vector<Symptoms>& marks, PairTest Symptoms::*kind) {
  const std::size_t identified =
      count_marks(marks, [&](const Symptoms& m) { return (m.*kind).is_identified(); });
  const std::size_t suspected = count_marks(marks, [&](const Symptoms& m) {
    return (m.*kind).is_possible && !(m.*kind).is_too_faint &&
           (!m.is_wall_like || (m.*kind).is_identified());
  });
  const std::size_t faint =
      count_marks(marks, [&](const Symptoms& m) { return (m.*kind).is_too_faint; });
  if (10 * identified < suspected) return false;
  for (const int most : {1, 2}) {
    const auto only = [&](int PairTest::*one, int PairTest::*other) {
      return static_cast<double>(count_marks(
          marks, [&](const Symptoms& m) { return m.*kind.*one <= most && m.*kind.*other > most; }));
    };
    const double hits = only(&PairTest::terms, &PairTest::terms_by_luck);
    const double lucky = only(&PairTest::terms_by_luck, &PairTest::terms);
    if (hits - lucky > 3 * std::sqrt(hits + lucky)) return true;
    if (hits > 0 && lucky == 0 && identified + faint == marks.size()) return true;
  }
  return false;
}

Outliers blame_pairs_and_walls(const std::vector<Symptoms>& marks) {
  // Near a lattice, a wall's terms equal those of the fluid's own pairs.
  const bool is_all_wall =
      marks.size() >= 20 &&
      is_nearly_all(count_marks(marks, [](const Symptoms& m) { return m.is_wall_like; }),
                    marks.size());
  const bool lost = shows_pairs(marks, &Symptoms::lost);
  const bool doubled = !is_all_wall && shows_pairs(marks, &Symptoms::doubled);
  const auto is_identified = [&](const Symptoms& m) {
    return (lost && m.lost.is_identified()) || (doubled && m.doubled.is_identified());
  };
  const auto may_be_pairs = [&](const Symptoms& m) {
    return (lost && m.lost.is_possible) || (doubled && m.doubled.is_possible);
  };
  const auto is_at_wall = [&](const Symptoms& m) { return m.is_wall_like && !is_identified(m); };
  const std::size_t wall_like = count_marks(marks, is_at_wall);
  // A force that lost three pairs or more looks like a wall's half the time.
  const std::size_t unlike =
      count_marks(marks, [&](const Symptoms& m) { return !m.is_wall_like && !is_identified(m); });
  const std::size_t only_walls =
      count_marks(marks, [&](const Symptoms& m) { return m.is_wall_like && !may_be_pairs(m); });
  const bool walls = wall_like >= 3 && (only_walls >= 3 || wall_like > 6 * unlike + 20);

  Outliers outliers{marks.size()};
  for (const Symptoms& m : marks) {
    if (walls && is_at_wall(m)) {
      ++outliers.at_walls;
    } else if (may_be_pairs(m)) {
      const bool is_lost =
          lost && m.lost.is_possible && !(doubled && m.doubled.terms < m.lost.terms);
      ++(is_lost ? outliers.short_of_neighbours : outliers.with_doubled_pairs);
      outliers.identified += is_identified(m) ? 1 : 0;
    }
  }
  const std::size_t blamed =
      outliers.at_walls + outliers.short_of_neighbours + outliers.with_doubled_pairs;
  return is_nearly_all(blamed, marks.size()) ? outliers : Outliers{marks.size()};
}

/// Particles that were never computed, or were clamped, all hold one value.
Outliers find_repeats(const Evidence& evidence, const Formula& formula,
                      std::span<const Index> wrong) {
  Summation summation(evidence.dump(), evidence.neighbours(), formula);
  std::map<float, std::set<float>> sums_at;
  for (const Index k : spread_over(wrong.size(), most_outliers_examined)) {
    // Coarsely, since a lattice repeats its sums but for rounding.
    const auto sum = static_cast<float>(rounded_to_digits(length(summation.at(wrong[k]).value), 4));
    sums_at[static_cast<float>(rounded_to_digits(length(evidence.observed().values[wrong[k]]), 7))]
        .insert(sum);
  }
  Outliers outliers{std::min(wrong.size(), most_outliers_examined)};
  for (const auto& [value, sums] : sums_at) {
    if (sums.size() < std::max<std::size_t>(outliers.repeats, value == 0 ? 3 : 5)) continue;
    outliers.repeats = sums.size();
    outliers.repeated_value = value;
  }
  return outliers;
}

}  // namespace

Outliers find_outliers(const Evidence& evidence, const Formula& formula,
                       std::span<const Index> wrong, const std::vector<bool>& known_at_walls) {
  const Outliers repeats = find_repeats(evidence, formula, wrong);
  Marker mark_of(evidence, formula);
  std::vector<Symptoms> marks;
  for (const Index k : spread_over(wrong.size(), most_outliers_examined)) {
    marks.push_back(mark_of(wrong[k]));
    if (!known_at_walls.empty() && known_at_walls[wrong[k]]) marks.back().is_wall_like = true;
  }
  const bool has_repeats = !is_nearly_all(repeats.examined - repeats.repeats, repeats.examined);
  const Outliers whole = has_repeats ? repeats : blame_pairs_and_walls(marks);
  if (formula.lag == 0) return whole;

  // Going back along the velocity does not undo a bounce.
  const auto deeper_than = [&](double depth) {
    std::vector<Symptoms> rest = marks;
    std::erase_if(rest, [&](const Symptoms& m) { return m.depth <= depth; });
    return rest;
  };
  const bool only_walls = whole.at_walls > 0 && !whole.blames_pairs();
  if (only_walls && !deeper_than(0).empty()) return whole;
  const std::vector<Symptoms> rest = deeper_than(longest_move(evidence.dump(), formula));
  if (!rest.empty() && whole.blames_pairs() && whole.at_walls == 0) return whole;
  Outliers outliers = blame_pairs_and_walls(rest);
  if (!rest.empty() && (!outliers.blames_pairs() || outliers.at_walls > 0)) return whole;
  outliers.examined = marks.size();
  outliers.near_bounces = marks.size() - rest.size();
  return outliers;
}

}  // namespace sphbench
