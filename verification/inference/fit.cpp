#include "verification/inference/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/text/number.hpp"
#include "verification/inference/least_squares.hpp"

namespace sphbench {
namespace {

// Wider than any code's, and it bounds the work of a fit that goes astray.
constexpr double widest_support_in_spacings = 14;

/// A number that enters the formula non-linearly.
struct Knob {
  double* value;
  /// The most that one step may change it by.
  double stride;
};

std::vector<Knob> knobs_of(Formula& f, const Freedom& freedom, const Evidence& evidence) {
  const Dump& dump = evidence.dump();
  std::vector<Knob> knobs;
  if (freedom.contains(Free::support)) knobs.push_back({&f.support, 0.2 * f.support});
  if (freedom.contains(Free::lag) && dump.top_speed > 0) {
    knobs.push_back(
        {&f.lag, 0.1 * f.support / std::max(dump.typical_speed, 0.01 * dump.top_speed)});
  }
  if (freedom.contains(Free::softening)) knobs.push_back({&f.softening, 0.01 * f.support});
  if (freedom.contains(Free::wall_weight)) {
    knobs.push_back({&f.walls.weight, 2 * std::abs(f.walls.weight)});
  }
  if (freedom.contains(Free::mirrored_share)) knobs.push_back({&f.walls.mirrored_share, 10});
  if (freedom.contains(Free::wall_density))
    knobs.push_back({&f.walls.density, 0.3 * f.walls.density});
  for (const int axis : dump.axes) {
    if (freedom.contains(Free::period) && f.period[axis] > 0) {
      knobs.push_back({&f.period[axis], 0.1 * f.support});
    }
    if (freedom.contains(Free::wall_gravity)) {
      // The sum is linear in it, so any stride of about the force's size will do.
      knobs.push_back({&f.walls.gravity[axis], 1e3 * evidence.size_of(evidence.particles()[0])});
    }
  }
  return knobs;
}

/// One linearised step: the scale, the self term and the offset, then the knobs.
class GaussNewtonStep {
 public:
  GaussNewtonStep(const Evidence& evidence, const Formula& formula, const Freedom& freedom,
                  const std::vector<Prediction>& predictions, bool with_knobs)
      : evidence_(evidence), start_(formula), freedom_(freedom), with_knobs_(with_knobs) {
    const std::vector<int> axes = formula.is_force() ? evidence.dump().axes : std::vector{0};
    const std::vector<std::vector<Vec3d>> columns = derivatives(predictions);
    LinearSystem system(predictions.size(), axes.size(), columns.size());
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      const Index i = evidence.particles()[k];
      const double weight = 1 / evidence.size_of(i);
      offset_effect_ +=
          weight * std::abs(predictions[k].offset_weight) / static_cast<double>(predictions.size());
      const Vec3d residual = evidence.observed().values[i] - predictions[k].value;
      for (std::size_t a = 0; a < axes.size(); ++a) {
        system.right(k, a) = weight * residual[axes[a]];
        for (std::size_t c = 0; c < columns.size(); ++c) {
          system.row(k, a)[c] = weight * columns[c][k][axes[a]];
        }
      }
    }
    change_ = system.solve_robustly();
    loss_ = log_loss(system.residuals(change_));
  }

  /// If the formula is as linear as the step assumes.
  double expected_loss() const { return loss_; }

  Formula taken(double share) const {
    Formula f = start_;
    const std::vector<Knob> knobs =
        with_knobs_ ? knobs_of(f, freedom_, evidence_) : std::vector<Knob>{};
    const std::size_t first_knob = change_.size() - knobs.size();
    for (std::size_t k = 0; k < knobs.size(); ++k) {
      share = std::min(share, knobs[k].stride / std::abs(change_[first_knob + k]));
    }
    std::size_t next = 0;
    if (freedom_.contains(Free::scale)) f.scale += share * change_[next++];
    if (freedom_.contains(Free::self)) {
      const double own = start_.scale * start_.self + share * change_[next++];
      f.self = f.scale != 0 ? own / f.scale : f.self;
    }
    for (const int axis : evidence_.dump().axes) {
      if (freedom_.contains(Free::offset)) f.offset[axis] += share * change_[next++];
    }
    // Less than this is the fit's noise, which would spoil the particles that are hardly pushed.
    if (freedom_.contains(Free::offset) && offset_effect_ * length(f.offset) < 1e-5) f.offset = {};
    for (const Knob& knob : knobs) *knob.value += share * change_[next++];
    return f;
  }

 private:
  std::vector<std::vector<Vec3d>> derivatives(const std::vector<Prediction>& predictions) const {
    std::vector<std::vector<Vec3d>> columns;
    const auto add = [&](const auto& derivative) {
      std::vector<Vec3d>& column = columns.emplace_back(predictions.size());
      for (std::size_t k = 0; k < column.size(); ++k) column[k] = derivative(predictions[k], k);
    };
    const double tied_self = freedom_.contains(Free::self) ? 0 : start_.self;
    if (freedom_.contains(Free::scale)) {
      add([&](const Prediction& p, std::size_t) {
        return p.pairs + Vec3d{tied_self * p.own, 0, 0};
      });
    }
    if (freedom_.contains(Free::self)) {
      add([](const Prediction& p, std::size_t) { return Vec3d{p.own, 0, 0}; });
    }
    for (const int axis : evidence_.dump().axes) {
      Vec3d unit;
      unit[axis] = 1;
      if (!freedom_.contains(Free::offset)) break;
      add([&](const Prediction& p, std::size_t) { return p.offset_weight * unit; });
    }
    if (!with_knobs_) return columns;
    Formula moved = start_;
    for (const Knob& knob : knobs_of(moved, freedom_, evidence_)) {
      const double before = *knob.value;
      const double nudge = 1e-6 * knob.stride;
      *knob.value += nudge;
      const std::vector<Prediction> after = evidence_.predict(moved);
      *knob.value = before;
      add([&](const Prediction& p, std::size_t k) { return (after[k].value - p.value) / nudge; });
    }
    return columns;
  }

  const Evidence& evidence_;
  Formula start_;
  const Freedom& freedom_;
  bool with_knobs_;
  std::vector<double> change_;
  double loss_;
  /// The mean relative change of a value for a unit of offset.
  double offset_effect_ = 0;
};

bool has_run_off(const Evidence& evidence, const Formula& f, const Formula& start) {
  const Dump& dump = evidence.dump();
  const double widest =
      std::max(widest_support_in_spacings * evidence.neighbours().spacing(), start.support);
  for (const int axis : dump.axes) {
    if (f.period[axis] != 0 && f.period[axis] < f.support) return true;
  }
  return !(f.support <= widest) || !f.is_a_sum() ||
         (f.lag != start.lag && std::abs(f.lag) * dump.typical_speed > f.support);
}

/// A constant that is within most particles' tolerance only serves to excuse the others.
void drop_faint_offset(const Evidence& evidence, Candidate& candidate, const Formula& expected) {
  const double offset = length(candidate.formula.offset - expected.offset);
  const std::vector<Prediction> predictions = evidence.predict(candidate.formula, true);
  const auto shows = [&](const Prediction& p) {
    return std::abs(p.offset_weight) * offset > p.tolerance;
  };
  if (4 * std::count_if(predictions.begin(), predictions.end(), shows) > std::ssize(predictions))
    return;
  candidate.formula.offset = expected.offset;
  candidate.freedom.erase(Free::offset);
  candidate.score = evidence.score(candidate.formula);
}

class Settler {
 public:
  Settler(const Evidence& evidence, Candidate candidate)
      : evidence_(evidence), best_(std::move(candidate)) {}

  /// `number` picks the number out of a formula. The first of `usual` is the expected one.
  template <class Number>
  void fix(Free free, const Number& number, std::initializer_list<double> usual) {
    if (!best_.freedom.contains(free)) return;
    for (const double value : usual) {
      if (std::isnan(value)) continue;
      if (accept(
              free, [&](Formula& f) { number(f) = value; }, false))
        return;
    }
  }

  void fix(Free free, Vec3d Formula::*vector, const Vec3d& expected) {
    if (!best_.freedom.contains(free)) return;
    accept(
        free, [&](Formula& f) { f.*vector = expected; }, false);
  }

  /// A period is kept only if it mends several particles, and many of those that it touches.
  void drop_idle_periods(const Vec3d& expected) {
    for (int axis = 0; axis < 3; ++axis) {
      Formula open = best_.formula;
      if (std::exchange(open.period[axis], 0) == 0 || expected[axis] != 0) continue;
      const std::vector<Prediction> with = evidence_.predict(best_.formula, true);
      const std::vector<Prediction> without = evidence_.predict(open);
      std::size_t touched = 0;
      std::size_t mended = 0;
      for (std::size_t k = 0; k < with.size(); ++k) {
        if (fits(without[k].value, with[k])) continue;
        ++touched;
        mended += fits(evidence_.observed().values[evidence_.particles()[k]], with[k]) ? 1 : 0;
      }
      if (mended < 3 || 5 * mended < 2 * touched)
        best_ = {open, best_.freedom, evidence_.score(open)};
    }
  }

  /// A round number must fit as closely, and not only within tolerance.
  template <class Numbers>
  void round(Free free, const Numbers& numbers) {
    if (!best_.freedom.contains(free)) return;
    for (const int digits : {2, 3, 4, 6, 9}) {
      const auto change = [&](Formula& f) {
        double largest = 0;
        for (const double* value : numbers(f)) largest = std::max(largest, std::abs(*value));
        for (double* value : numbers(f)) {
          const bool is_noise = std::abs(*value) < largest * std::pow(10.0, -digits);
          *value = is_noise ? 0 : rounded_to_digits(*value, digits);
        }
      };
      if (accept(free, change, true)) return;
    }
  }

  const Candidate& best() const { return best_; }

 private:
  template <class Change>
  bool accept(Free free, const Change& change, bool needs_room) {
    Candidate trial = best_;
    change(trial.formula);
    trial.freedom.erase(free);
    const auto holds = [&] {
      // Errors may grow by a quarter, or to what a constant in float explains.
      const double most_loss = std::max(best_.score.raw_loss + 0.25,
                                        log_loss(std::array{free == Free::scale ? 1.5e-7 : 2e-8}));
      return trial.score.fitting >= best_.score.fitting &&
             (!needs_room || trial.score.raw_loss <= most_loss);
    };
    trial.score = evidence_.score(trial.formula);
    if (!holds() && !trial.freedom.empty()) trial = fit(evidence_, trial);
    if (!holds()) return false;
    best_ = std::move(trial);
    return true;
  }

  const Evidence& evidence_;
  Candidate best_;
};

}  // namespace

double fit_linear(const Evidence& evidence, Formula& formula, const Freedom& freedom) {
  const GaussNewtonStep step(evidence, formula, freedom, evidence.predict(formula), false);
  Formula fitted = step.taken(1);
  if (fitted.is_a_sum() || !freedom.contains(Free::self)) {
    formula = std::move(fitted);
    return step.expected_loss();
  }
  formula.self = 1;
  Freedom tied = freedom;
  tied.erase(Free::self);
  const GaussNewtonStep tied_step(evidence, formula, tied, evidence.predict(formula), false);
  formula = tied_step.taken(1);
  return tied_step.expected_loss();
}

Candidate fit(const Evidence& evidence, Candidate candidate) {
  constexpr int most_steps = 16;
  // A mean logarithm that falls by less than this has stopped.
  constexpr double least_gain = 0.02;
  if (evidence.particles().empty()) return candidate;
  Formula& formula = candidate.formula;
  const Formula start = formula;
  fit_linear(evidence, formula, candidate.freedom);
  std::vector<Prediction> predictions = evidence.predict(formula);
  double loss = evidence.loss_of(predictions);
  for (int steps = 0; steps < most_steps; ++steps) {
    const GaussNewtonStep step(evidence, formula, candidate.freedom, predictions, true);
    const double before = loss;
    for (const double share : {1.0, 0.3}) {
      if (step.expected_loss() > before - least_gain / 4) break;
      Formula trial = step.taken(share);
      if (has_run_off(evidence, trial, start)) continue;
      std::vector<Prediction> trial_predictions = evidence.predict(trial);
      if (evidence.loss_of(trial_predictions) >= loss) {
        // The support's step bends the best scale away from its tangent.
        fit_linear(evidence, trial, candidate.freedom);
        trial_predictions = evidence.predict(trial);
      }
      const double trial_loss = evidence.loss_of(trial_predictions);
      if (!(trial_loss < loss)) continue;
      formula = std::move(trial);
      predictions = std::move(trial_predictions);
      loss = trial_loss;
      break;
    }
    if (loss > before - least_gain) break;
  }
  candidate.score = evidence.score(formula);
  return candidate;
}

Candidate settle(const Evidence& evidence, Candidate candidate, const Formula& expected) {
  using Numbers = std::vector<double*>;
  const auto all_of = [](Vec3d& v) { return Numbers{&v.x, &v.y, &v.z}; };
  const bool is_density = candidate.formula.field == DumpField::density;
  if (candidate.score.is_anchored() && candidate.freedom.contains(Free::offset))
    drop_faint_offset(evidence, candidate, expected);
  Settler s(evidence, std::move(candidate));
  s.drop_idle_periods(expected.period);
  if (!s.best().score.is_anchored()) return s.best();
  s.fix(Free::softening, [](Formula& f) -> double& { return f.softening; }, {0});
  s.fix(Free::lag, [](Formula& f) -> double& { return f.lag; }, {expected.lag});
  s.fix(Free::offset, &Formula::offset, expected.offset);
  s.fix(Free::self, [](Formula& f) -> double& { return f.self; }, {expected.self});
  if (is_density) s.fix(Free::self, [](Formula& f) -> double& { return f.self; }, {0, 0.5, 2});
  s.fix(Free::support, [](Formula& f) -> double& { return f.support; }, {expected.support});
  s.fix(Free::scale, [](Formula& f) -> double& { return f.scale; },
        {expected.scale, -expected.scale});
  s.fix(Free::wall_weight, [](Formula& f) -> double& { return f.walls.weight; },
        {expected.walls.weight, 1});
  s.fix(Free::mirrored_share, [](Formula& f) -> double& { return f.walls.mirrored_share; }, {0, 1});
  s.round(Free::support, [](Formula& f) { return Numbers{&f.support}; });
  s.round(Free::softening, [](Formula& f) { return Numbers{&f.softening}; });
  s.round(Free::period, [&](Formula& f) { return all_of(f.period); });
  s.round(Free::lag, [](Formula& f) { return Numbers{&f.lag}; });
  s.round(Free::offset, [&](Formula& f) { return all_of(f.offset); });
  s.round(Free::mirrored_share, [](Formula& f) { return Numbers{&f.walls.mirrored_share}; });
  s.round(Free::wall_density, [](Formula& f) { return Numbers{&f.walls.density}; });
  s.round(Free::scale, [](Formula& f) { return Numbers{&f.scale}; });
  return s.best();
}

double rounded_to_digits(double value, int digits) {
  return parse_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

}  // namespace sphbench
