#include "verification/ports/outliers.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "verification/measures.hpp"

namespace sphbench {
namespace {

// Fitted numbers are not exact to a double's last digits.
constexpr double fitted_precision = 1e-9;
// A particle within a support of a wall has the centroid of its surroundings this far off, as a
// share of their radius. Inside the fluid, disorder alone gives about a third of it.
constexpr double edge_offset = 0.07;
// With fewer particles fitting, a hypothesis has shown nothing.
constexpr double least_fitting_share = 0.15;

/// Towards the fluid, from a particle near its edge; zero for one inside.
Vec3d inward_direction(const Evidence& evidence, const Evidence::Particle& particle) {
  Vec3d sum;
  double particles = 1;
  double radius = 0;
  for (const Near& other : particle.near) {
    if (other.j >= evidence.dump.fluid_count) continue;
    sum -= other.x_ij;
    particles += 1;
    radius = other.distance;
  }
  return length(sum) / particles > edge_offset * radius ? sum : Vec3d{};
}

/// 1 if one term equals what is missing, 2 if the sum of two does, else 3.
int terms_needed(const Vec3d& missing, const std::vector<Vec3d>& terms, double tolerance) {
  int needed = 3;
  for (std::size_t a = 0; a < terms.size(); ++a) {
    if (length(missing - terms[a]) <= tolerance) return 1;
    for (std::size_t b = 0; b < a; ++b) {
      if (length(missing - terms[a] - terms[b]) <= tolerance) needed = 2;
    }
  }
  return needed;
}

/// What one outlier looks like.
struct Mark {
  double observed;
  bool wall_like, may_lack_pairs;
  /// Sums of terms lie densely, so the same test on a wrong amount shows what luck gives.
  int terms, terms_by_luck;

  bool identified() const { return terms <= 2; }
};

Mark mark_of(const Evidence& evidence, const Evidence::Particle& particle, const Vec3d& excess,
             const std::vector<Vec3d>& terms, double tolerance) {
  const bool is_force = evidence.field == DumpField::pressure_acceleration;
  const Vec3d inward = inward_direction(evidence, particle);
  // A wall adds density, and pushes into the fluid.
  Mark mark{particle.observed.x,
            is_force ? dot(excess, inward) > 0 : excess.x > 0 && length(inward) > 0,
            is_force || excess.x < 0, 3, 3};
  if (evidence.field == DumpField::neighbours) {
    if (mark.may_lack_pairs) mark.terms = 1;
  } else if (mark.may_lack_pairs) {
    const double wrong = 1 + std::max(0.02, 4 * tolerance / length(excess));
    mark.terms = terms_needed(-excess, terms, tolerance);
    mark.terms_by_luck = terms_needed(-wrong * excess, terms, tolerance);
  }
  return mark;
}

template <class Predicate>
std::size_t count(const std::vector<Mark>& marks, const Predicate& predicate) {
  return static_cast<std::size_t>(std::count_if(marks.begin(), marks.end(), predicate));
}

/// Pairs' terms fit the errors well beyond luck: by three standard deviations, or without
/// exception.
bool shows_lost_pairs(const std::vector<Mark>& marks) {
  const std::size_t identified = count(marks, [](const Mark& m) { return m.identified(); });
  if (4 * identified <
      count(
          marks,
          [](const Mark& m) { return m.may_lack_pairs && (!m.wall_like || m.identified()); })) {
    return false;
  }
  for (const int most : {1, 2}) {
    const auto hits = static_cast<double>(
        count(marks, [&](const Mark& m) { return m.terms <= most && m.terms_by_luck > most; }));
    const auto lucky = static_cast<double>(
        count(marks, [&](const Mark& m) { return m.terms > most && m.terms_by_luck <= most; }));
    if (hits - lucky > 3 * std::sqrt(hits + lucky)) return true;
    if (hits > 0 && lucky == 0 && identified == marks.size()) return true;
  }
  return false;
}

/// A density clamped to the rest density is also too high at edges, but always the same.
bool looks_clamped(const std::vector<Mark>& marks) {
  std::map<double, std::size_t> equal;
  std::size_t most = 0;
  for (const Mark& mark : marks) most = std::max(most, ++equal[mark.observed]);
  return most > 4 && 10 * most > 9 * marks.size();
}

void attribute(Outliers& outliers, const std::vector<Mark>& marks, bool may_be_walls) {
  const bool lost_pairs = shows_lost_pairs(marks);
  const auto at_wall = [&](const Mark& m) {
    return m.wall_like && !(lost_pairs && m.identified());
  };
  const std::size_t wall_like = count(marks, at_wall);
  // A force that lost three pairs or more looks like a wall's half the time.
  const std::size_t unlike =
      count(marks, [](const Mark& m) { return !m.wall_like && !m.identified(); });
  const std::size_t only_walls =
      count(marks, [](const Mark& m) { return m.wall_like && !m.may_lack_pairs; });
  const bool walls = may_be_walls && wall_like >= 3 &&
                     (!lost_pairs || only_walls >= 3 || wall_like > 3 * unlike + 10);
  const std::size_t lacking = count(marks, [&](const Mark& m) {
    return lost_pairs && m.may_lack_pairs && !(walls && at_wall(m));
  });
  // In a corner or a thin sheet, a few particles at a wall do not look it.
  if (100 * (lacking + (walls ? wall_like : 0)) < 97 * marks.size()) return;
  outliers.at_walls = walls ? wall_like : 0;
  outliers.short_of_neighbours = lacking;
  outliers.identified = count(marks, [](const Mark& m) { return m.identified(); });
}

}  // namespace

Outliers find_outliers(const Evidence& evidence, const Hypothesis& hypothesis) {
  Outliers outliers;
  std::vector<Mark> marks;
  std::vector<double> errors;
  double informative = 0;
  double fitting = 0;
  std::vector<Vec3d> terms;
  for (const Evidence::Particle& particle : evidence.particles) {
    terms.clear();
    const Prediction ours = evidence.predict(hypothesis, particle, {&evidence.stored_as, &terms});
    const Vec3d excess = particle.observed - ours.value;
    const double size = std::max(length(particle.observed), length(ours.value));
    const double tolerance = ours.tolerance + fitted_precision * size;
    if (size == 0) continue;
    errors.push_back(length(excess) / size);
    informative += particle.typical ? 1 : 0;
    if (length(excess) <= tolerance) {
      fitting += particle.typical ? 1 : 0;
      outliers.remaining_error = std::max(outliers.remaining_error, errors.back());
    } else {
      marks.push_back(mark_of(evidence, particle, excess, terms, tolerance));
    }
  }
  outliers.median_error = percentile(errors, 0.5);

  outliers.count = marks.size();
  const bool clamped = evidence.field == DumpField::density && looks_clamped(marks);
  attribute(outliers, marks, fitting >= least_fitting_share * informative && !clamped);
  return outliers;
}

}  // namespace sphbench
