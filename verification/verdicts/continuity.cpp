#include "verification/verdicts/continuity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "verification/inference/search.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

// An integrator with stages between the frames leaves this much of the changes' root mean square
// unexplained: public predictor-corrector codes leave 1% to 2%, and more where the flow is violent.
// Beyond the second share, the continuity equation is not even the main term.
constexpr double stages_slack = 0.1, most_unknown_share = 0.5;

/// The first frame's particles, where the second has them.
Dump next_state(const TwoFrames& frames, const Vec3d& period) {
  const ParticleTable& next = frames.next;
  for (const ParticleTable* table : {&frames.table, &next}) {
    if (table->has(Quantity::density) && table->has_any(Quantity::vx)) continue;
    throw InputError(table->source + ": two frames need density and velocity columns");
  }
  std::unordered_map<std::int64_t, std::size_t> row_of;
  for (std::size_t row = 0; row < next.size(); ++row) row_of[next.id[row]] = row;
  const VectorField<double> position = next.position();
  const VectorField<double> velocity = next.vectors(Quantity::vx);
  Dump state = frames.dump;
  for (std::size_t i = 0; i < state.fluid_count; ++i) {
    const std::int64_t id = frames.table.id[state.row[i]];
    const auto found = row_of.find(id);
    if (found == row_of.end()) {
      throw InputError(
          fmt::format("{}: it lacks the particle {} of {}", next.source, id, frames.table.source));
    }
    const std::size_t row = found->second;
    for (const int axis : state.axes) {
      next.require_finite(component(Quantity::vx, axis), row);
      double& x = state.position[i][axis];
      const double move = position[row][axis] - x;
      x += period[axis] > 0 ? std::remainder(move, period[axis]) : move;
      state.velocity[i][axis] = velocity[row][axis];
    }
    next.require_finite(Quantity::density, row);
    state.density[i] = next.values.of(Quantity::density).value()[row];
  }
  return state;
}

/// Shares of the way from `a` to `b`.
struct Instant {
  double of_positions, of_velocities;
};

Dump state_at(const Dump& a, const Dump& b, Instant instant) {
  Dump state = a;
  for (std::size_t i = 0; i < a.fluid_count; ++i) {
    state.position[i] += instant.of_positions * (b.position[i] - a.position[i]);
    state.velocity[i] += instant.of_velocities * (b.velocity[i] - a.velocity[i]);
    if (instant.of_positions == 0.5) state.density[i] = (a.density[i] + b.density[i]) / 2;
  }
  measure_extent(state);
  return state;
}

/// Codes move by the old velocity, the new one or their mean. The right one gives one step for all.
double step_between(const Dump& a, const Dump& b) {
  std::pair<double, double> best{INFINITY, NAN};
  for (const double share : {0.5, 1.0, 0.0}) {
    std::vector<double> steps;
    for (const Index i : spread_over(a.fluid_count, 2000)) {
      const Vec3d v = (1 - share) * a.velocity[i] + share * b.velocity[i];
      if (length(v) > 0) steps.push_back(dot(b.position[i] - a.position[i], v) / dot(v, v));
    }
    const double spread = percentile(steps, 0.75) - percentile(steps, 0.25);
    if (spread < best.first) best = {spread, percentile(steps, 0.5)};
  }
  return best.second;
}

Observed observed_rate(const Dump& a, const Dump& b, double dt) {
  Observed rate{std::vector<Vec3d>(a.fluid_count), {}};
  if (a.position_precision.may_be_float()) rate.rounding = 0x1p-24;
  for (std::size_t i = 0; i < a.fluid_count; ++i) {
    rate.values[i].x = (b.density[i] - a.density[i]) / dt;
    rate.allowance.push_back(4 * (a.density_error[i] + rate.rounding * std::abs(a.density[i])) /
                             dt);
  }
  return rate;
}

/// A state between the frames, with all that a fit needs of it.
struct BetweenFrames {
  BetweenFrames(Dump state, const Observed& rate)
      : dump(std::move(state)), neighbours(dump), evidence(dump, neighbours, rate) {}
  Dump dump;
  Neighbours neighbours;
  Evidence evidence;
};

class ContinuityJudge {
 public:
  ContinuityJudge(const TwoFrames& frames, const Formula& like, Team& team)
      : a_(frames.dump),
        b_(next_state(frames, like.period)),
        dt_(frames.dt.value_or(step_between(a_, b_))),
        team_(team),
        question_{like} {
    if (!(dt_ > 0)) {
      throw InputError(
          fmt::format("{}: its particles have not moved on from those of {}; give the "
                      "earlier frame first, or --dt",
                      frames.next.source, frames.table.source));
    }
    rate_ = observed_rate(a_, b_, dt_);
    if (std::isnan(like.support)) return;
    for (const int variant : {0, 1, 2, 3}) {
      Formula& start = question_.starts.emplace_back(like);
      start.by_volumes = variant % 2 == 1;
      start.diffuses_into_walls = variant >= 2;
      if (std::isnan(start.scale)) start.scale = 1;
    }
  }

  /// Returns whether one step of Euler's or the midpoint rule gives every change. If not, the
  /// reading is the nearest.
  bool read() {
    std::pair<double, Instant> best{INFINITY, {}};
    for (const Instant instant : {Instant{0.5, 0.5}, {0, 0}, {0, 1}, {1, 1}, {1, 0}}) {
      stage_ = std::make_unique<BetweenFrames>(state_at(a_, b_, instant), rate_);
      const double loss = nearest_on(stage_->evidence).score.raw_loss;
      if (loss < best.first) best = {loss, instant};
      const Candidate inside = nearest_on(stage_->evidence.deepest());
      if (!inside.score.is_anchored()) continue;
      Question question = question_;
      question.starts.insert(question.starts.begin(), inside.formula);
      reading_ = read_field(stage_->evidence, team_, question);
      if (reading_.is_explained) return true;
    }
    stage_ = std::make_unique<BetweenFrames>(state_at(a_, b_, best.second), rate_);
    const Formula nearest = nearest_on(stage_->evidence).formula;
    reading_ = apply_everywhere(stage_->evidence, nearest, team_);
    const auto diffusion = [&](const Prediction& p, double /*theirs*/) {
      return nearest.scale * nearest.self * p.own;
    };
    if (share_of(diffusion) < stages_slack / 5) reading_.formula.self = 0;
    return false;
  }

  const Evidence& evidence() const { return stage_->evidence; }
  const Reading& reading() const { return reading_; }
  double unexplained_share() const {
    return share_of([](const Prediction& p, double theirs) { return theirs - p.value.x; });
  }

 private:
  Candidate nearest_on(const Evidence& evidence) const {
    if (!question_.starts.empty()) return best_start(evidence, question_.starts);
    Formula base = question_.expected;
    base.scale = base.support = 1;
    return search(evidence, base, {});
  }

  /// The root mean square of part(prediction, observed change), over that of the changes.
  template <class Part>
  double share_of(const Part& part) const {
    double of_part = 0;
    double of_whole = 0;
    for (std::size_t i = 0; i < a_.fluid_count; ++i) {
      of_part += std::pow(part(reading_.predictions[i], rate_.values[i].x), 2);
      of_whole += std::pow(rate_.values[i].x, 2);
    }
    return std::sqrt(of_part / of_whole);
  }

  const Dump& a_;
  Dump b_;
  double dt_;
  Team& team_;
  Question question_;
  Observed rate_;
  std::unique_ptr<BetweenFrames> stage_;
  Reading reading_;
};

Judgement judge_rate(const Reading& reading, const Formula& like, double slack, bool is_exact) {
  const Formula& found = reading.formula;
  const double ratio = std::abs(found.scale) / like.scale;
  Judgement judgement;
  judgement.mass = Approximate{std::abs(found.scale), slack};
  if (found.scale < 0) {
    judgement.faults.push_back({"sign", "has the wrong sign: particles that approach gain density",
                                [](Formula& f) { f.scale = -f.scale; }});
  }
  if (std::isfinite(ratio) && !is_close(ratio, 1, slack)) {
    judgement.faults.push_back({"scale-factor",
                                fmt::format("is {:.4g} times ours; check the mass, and that the "
                                            "frames are one step of --dt apart",
                                            ratio),
                                [ratio](Formula& f) { f.scale /= ratio; }});
  }
  if (is_exact && std::isfinite(like.support)) {
    judge_support(judgement, reading, {like.support, 1e-6}, "the expected one");
    if (!found.radial.is(like.radial.kernel())) {
      judgement.faults.push_back({"gradient-mismatch",
                                  fmt::format("uses the slope of the {} kernel, not of {}",
                                              name_of(kernel_names, found.radial.kernel()),
                                              name_of(kernel_names, like.radial.kernel())),
                                  [like](Formula& f) { f.radial = like.radial; }});
    }
  }
  return judgement;
}

}  // namespace

std::optional<Recognised> judge_continuity(const TwoFrames& frames, Formula like, double mass_slack,
                                           Team& team, Record& record) {
  // A step that is told from the moves is this inexact, since codes move by smoothed velocities.
  constexpr double step_slack = 0.02;
  // As for forces.
  constexpr double coarsest_change = 0.02;
  like.field = DumpField::density_change;
  like.self = like.lag = 0;
  ContinuityJudge judge(frames, like, team);
  const bool is_exact = judge.read();
  const Reading& reading = judge.reading();
  if (reading.informative < fewest_distinct || reading.fine_tolerance > coarsest_change) {
    record.add_untested(like.field, "too few densities change by more than their rounding");
    return std::nullopt;
  }
  const double share = is_exact ? 0 : judge.unexplained_share();
  // In a calm fluid a diffusion may outweigh the continuity term, which then still shows its mass.
  if (!(share <= most_unknown_share) && !is_close(reading.formula.scale, like.scale, 0.25)) {
    record.add_unexplained(judge.evidence(), reading, std::nullopt);
    return std::nullopt;
  }
  if (share > stages_slack) {
    record.add_untested(
        like.field, fmt::format("the continuity equation gives all but {:.0f}% of it. The rest is "
                                "a term that we do not know, such as another diffusion",
                                100 * share));
    return std::nullopt;
  }
  const double slack =
      mass_slack + (frames.dt ? 0 : step_slack) + (is_exact ? reading.resolution() : stages_slack);
  const Judgement judgement = judge_rate(reading, like, slack, is_exact);
  if (is_exact) {
    record.add_explained(judge.evidence(), reading, judgement);
  } else {
    record.add_as_a_whole(like.field, judgement, share, stages_slack);
    record.warnings.emplace_back(
        "density-change: the integrator has stages that two frames do not show, so "
        "it is judged as a whole, and a fault of under 10% would pass");
  }
  return Recognised{reading.formula, judgement, reading.closest_pair};
}

}  // namespace sphbench
