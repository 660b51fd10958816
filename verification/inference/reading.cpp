#include "verification/inference/reading.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "verification/inference/free_form.hpp"
#include "verification/inference/search.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

void take_stock(Reading& reading, const Evidence& evidence) {
  constexpr std::size_t most_sampled = 20'000;
  const std::size_t stride = reading.predictions.size() / most_sampled + 1;
  std::vector<double> errors, tolerances, calls;
  std::vector<std::pair<double, double>> values;
  reading.wrong.clear();
  reading.informative = 0;
  reading.remaining_error = 0;
  for (Index i = 0; i < reading.predictions.size(); ++i) {
    if (reading.is_left_out[i]) continue;
    const Prediction& ours = reading.predictions[i];
    const Vec3d& theirs = evidence.observed().values[i];
    const bool is_right = fits(theirs, ours);
    if (!is_right) reading.wrong.push_back(i);
    if (!(length(ours.pairs) > 0)) continue;
    const double size = std::max({length(theirs), length(ours.value), 1e-300});
    const double error = length(theirs - ours.value) / size;
    if (is_right) reading.remaining_error = std::max(reading.remaining_error, error);
    if (reading.informative++ % stride != 0) continue;
    errors.push_back(error);
    if (is_right) {
      values.emplace_back(length(theirs), ours.tolerance);
      calls.push_back(error * size / ours.tolerance);
    }
    tolerances.push_back(ours.tolerance / size);
  }
  reading.distinct = count_distinct(std::move(values));
  reading.median_call = percentile(calls, 0.5);
  reading.median_error = percentile(errors, 0.5);
  reading.median_tolerance = percentile(tolerances, 0.5);
  reading.fine_tolerance = percentile(tolerances, 0.1);
}

/// Near a lattice, pairs come in a few shells, and a polynomial may do anything between them.
bool has_no_gap(const std::vector<PairTerm>& terms) {
  constexpr double widest_gap = 0.05;
  // Each pair is listed from both sides, and one or two show nothing.
  constexpr std::size_t fewest_terms = 6;
  std::vector<double> distances(fewest_terms, 1);
  for (const PairTerm& term : terms) distances.push_back(std::min(term.u, 1.0));
  std::sort(distances.begin(), distances.end());
  for (std::size_t k = distances.size() / 50; k + fewest_terms < distances.size(); ++k) {
    if (distances[k + fewest_terms] - distances[k] > widest_gap) return false;
  }
  return !terms.empty();
}

class FieldReader {
 public:
  FieldReader(const Evidence& evidence, Team& team, const Question& question)
      : evidence_(evidence), team_(team), question_(question) {}

  Reading read() const {
    if (question_.keeps_to_starts) {
      Reading first = examine(evidence_, best_start(evidence_, question_.starts));
      if (first.is_explained) return first;
      const Evidence more = with_suspects(first.wrong);
      return examine(more, best_start(more, question_.starts));
    }
    Reading published = mended(examine(evidence_, search(evidence_, base(), question_.starts)));
    // A density's kernel was recovered only if the distances sufficed.
    const bool can_recover = published.has_all_distances || !question_.expected.radial.is_named();
    if (published.is_explained || !can_recover ||
        published.formula.field == DumpField::density_change) {
      return published;
    }
    std::optional<Reading> recovered = recover(published);
    if (!recovered) return published;
    // With the rest of the formula now known, a published kernel may show after all.
    Formula like = recovered->formula;
    std::vector<Formula> starts;
    for (const KernelKind kernel : single_kernels()) {
      like.radial = Radial(like.is_force() ? Radial::Kind::slope : Radial::Kind::value, kernel,
                           evidence_.dump().dim);
      starts.push_back(like);
    }
    Reading named = mended(examine(evidence_, search(evidence_, like, starts)));
    if (named.is_explained && !named.outliers.blames_pairs() &&
        named.left_out <= recovered->left_out)
      return named;
    recovered->nearest_published =
        (named.median_error < published.median_error ? named : published).formula;
    return *recovered;
  }

  Reading examine(const Evidence& evidence, Candidate candidate) const {
    candidate.score = evidence.score(candidate.formula);
    candidate = settle(evidence, candidate, question_.expected);
    Reading reading = apply_everywhere(evidence, candidate.formula, team_);
    if (question_.skips_near_walls) leave_out_walls(reading, evidence);
    explain(reading);
    if (!reading.wrong.empty() && !reading.outliers.blames_pairs() && reading.left_out == 0 &&
        evidence.dump().has_walls()) {
      leave_out_walls(reading, evidence);
      explain(reading);
    }
    return reading;
  }

 private:
  Formula base() const {
    Formula base = question_.expected;
    base.scale = 1;
    base.support = 2 * evidence_.neighbours().spacing();
    return base;
  }

  Evidence with_suspects(const std::vector<Index>& suspects) const {
    return {evidence_.dump(), evidence_.neighbours(), evidence_.observed(), suspects};
  }

  void explain(Reading& reading) const {
    reading.outliers = {};
    reading.is_explained = reading.wrong.empty() && reading.formula.is_a_sum();
    if (reading.wrong.empty()) return;
    std::size_t fitting = reading.informative;
    for (const Index i : reading.wrong) fitting -= length(reading.predictions[i].pairs) > 0 ? 1 : 0;
    const Score score{.fitting = fitting,
                      .particles = reading.informative,
                      .median_call = reading.median_call,
                      .distinct = reading.distinct};
    if (fitting == 0 || !score.is_anchored()) return;
    reading.outliers =
        find_outliers(evidence_, reading.formula, reading.wrong, question_.known_at_walls);
    reading.is_explained = reading.outliers.is_explained();
  }

  static std::vector<Index> unfitted(const Reading& reading, const Observed& observed) {
    std::vector<Index> wrong;
    for (Index i = 0; i < reading.predictions.size(); ++i) {
      if (!fits(observed.values[i], reading.predictions[i])) wrong.push_back(i);
    }
    return wrong;
  }

  /// In a large frame the evidence may hold no particle at a wall or a seam. This adds some.
  Reading mended(Reading reading) const {
    constexpr int most_rounds = 3;
    std::vector<Index> wrong = unfitted(reading, evidence_.observed());
    for (int round = 0; round < most_rounds && !wrong.empty(); ++round) {
      const Evidence evidence = with_suspects(question_.skips_near_walls ? reading.wrong : wrong);
      const Score before = evidence.score(reading.formula);
      if (!before.is_anchored()) break;
      const Candidate candidate = improve(evidence, {reading.formula});
      if (candidate.score.fitting <= before.fitting) break;
      Reading next = examine(evidence, candidate);
      std::vector<Index> still_wrong = unfitted(next, evidence_.observed());
      if (still_wrong.size() >= wrong.size() || (reading.is_explained && !next.is_explained)) break;
      reading = std::move(next);
      wrong = std::move(still_wrong);
    }
    return reading;
  }

  std::optional<Reading> recover(const Reading& published) const {
    Formula like = published.formula;
    const Formula& expected = question_.expected;
    if (!evidence_.score(like).is_anchored()) {
      // These were bent to stand in for the kernel's shape.
      like.lag = expected.lag;
      like.period = expected.period;
      like.walls = expected.walls;
    }
    if (like.density_form == PortDensity::shepard) like.density_form = PortDensity::summed;
    const bool knows_support = std::isfinite(expected.support);
    for (const bool seeks_support : {false, true}) {
      if (!seeks_support && !knows_support) continue;
      if (seeks_support && knows_support && like.is_force()) continue;
      like.support = seeks_support ? published.formula.support : expected.support;
      like.cutoff = seeks_support ? published.formula.cutoff : 1;
      std::vector<Index> suspects = published.wrong;
      // The second round adds the held-out particles whose pairs were closer than any before.
      for (int round = 0; round < 2; ++round) {
        const Evidence evidence = with_suspects(suspects);
        const std::optional<Formula> formula = recover_radial(evidence, like, seeks_support);
        if (!formula) break;
        Candidate candidate{*formula};
        if (like.is_force()) candidate.freedom = {Free::offset};
        Reading reading = examine(evidence, improve(evidence, candidate));
        if (reading.is_explained && !reading.outliers.blames_pairs()) return reading;
        suspects = reading.wrong;
        if (10 * suspects.size() > reading.informative) break;
      }
    }
    return std::nullopt;
  }

  const Evidence& evidence_;
  Team& team_;
  const Question& question_;
};

}  // namespace

double Reading::resolution() const {
  // The support, the scale and the self term stand in for each other, which magnifies the noise.
  // The floor is for constants in float, and the cap keeps a fault of 0.3% in sight.
  return std::clamp(std::min(10 * fine_tolerance, 50 * median_error), 5e-6, 2e-3);
}

Reading read_field(const Evidence& evidence, Team& team, const Question& question) {
  return FieldReader(evidence, team, question).read();
}

Reading most_favourable(const Evidence& evidence, Team& team, const Question& question,
                        Reading reading, const std::function<std::size_t(Reading&)>& count_faults) {
  const auto faults_of = [&](Formula formula) {
    // The count may rewrite the formula, and has no use for the predictions.
    const Formula kept = std::exchange(reading.formula, std::move(formula));
    const std::size_t faults = count_faults(reading);
    reading.formula = kept;
    return faults;
  };
  for (std::size_t faults = faults_of(reading.formula); faults > 0;) {
    const double raw_loss = evidence.score(reading.formula).raw_loss;
    std::optional<Formula> best;
    for (const Candidate& rival : rivals_of(evidence, reading.formula)) {
      const Formula formula = settle(evidence, rival, question.expected).formula;
      const std::size_t fewer = faults_of(formula);
      // A cause is named only from the formula that fits most closely.
      if (fewer >= faults || (fewer > 0 && rival.score.raw_loss > raw_loss + 1)) continue;
      faults = fewer;
      best = formula;
    }
    if (!best) break;
    Reading other = FieldReader(evidence, team, question).examine(evidence, {*best});
    if (!other.is_explained ||
        other.wrong.size() + other.left_out > reading.wrong.size() + reading.left_out) {
      break;
    }
    reading = std::move(other);
  }
  return reading;
}

Reading apply_everywhere(const Evidence& evidence, const Formula& formula, Team& team) {
  Reading reading;
  reading.formula = reading.nearest_published = formula;
  Summation summation(evidence.dump(), evidence.neighbours(), formula, &evidence.observed());
  reading.predictions = summation.everywhere(team);
  reading.is_left_out.resize(reading.predictions.size());
  take_stock(reading, evidence);
  std::vector<PairTerm> terms;
  for (const Index i : spread_over(evidence.dump().fluid_count, 400)) summation.at(i, &terms);
  for (const PairTerm& term : terms) reading.closest_pair = std::min(reading.closest_pair, term.u);
  reading.has_all_distances = has_no_gap(terms);
  return reading;
}

void leave_out_walls(Reading& reading, const Evidence& evidence) {
  reading.left_out = 0;
  for (std::size_t i = 0; i < reading.predictions.size(); ++i) {
    reading.is_left_out[i] = reading.predictions[i].walls > 0;
    reading.left_out += reading.is_left_out[i] ? 1 : 0;
  }
  take_stock(reading, evidence);
}

}  // namespace sphbench
