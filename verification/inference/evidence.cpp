#include "verification/inference/evidence.hpp"

#include <algorithm>
#include <set>

#include "verification/inference/least_squares.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

// A named formula has at most a dozen free numbers, and a third of the particles may have to do.
constexpr std::size_t spread_particles = 96, deep_particles = 24, candidate_particles = 400;

}  // namespace

std::size_t count_distinct(std::vector<std::pair<double, double>> values) {
  std::sort(values.begin(), values.end());
  std::size_t distinct = 0;
  double last = -HUGE_VAL;
  for (const auto& [value, tolerance] : values) {
    if (value <= last + 4 * tolerance) continue;
    last = value;
    ++distinct;
  }
  return distinct;
}

Evidence::Evidence(const Dump& dump, Neighbours& neighbours, const Observed& observed,
                   std::span<const Index> suspects)
    : dump_(&dump), neighbours_(&neighbours), observed_(&observed) {
  std::set<std::array<float, 3>> seen;
  const auto is_new = [&](Index i) {
    const Vec3<float> value = observed.values[i].as<float>();
    return seen.insert({value.x, value.y, value.z}).second;
  };
  for (const Index k : spread_over(suspects.size(), 10 * spread_particles)) {
    if (2 * particles_.size() < spread_particles && is_new(suspects[k])) {
      particles_.push_back(suspects[k]);
    }
  }
  std::vector<Index> candidates;
  for (const Index i : spread_over(dump.fluid_count, 250 * candidate_particles)) {
    if (candidates.size() == candidate_particles) break;
    if (is_new(i)) candidates.push_back(i);
  }

  std::vector<std::pair<double, Index>> by_depth;
  by_depth.reserve(candidates.size());
  for (const Index i : candidates) by_depth.emplace_back(-depth_of(i), i);
  std::stable_sort(by_depth.begin(), by_depth.end());
  by_depth.resize(std::min(by_depth.size(), deep_particles));
  for (const auto& [depth, i] : by_depth) deepest_.push_back(i);

  candidates.resize(std::min(candidates.size(), spread_particles));
  particles_.insert(particles_.end(), candidates.begin(), candidates.end());
  for (const Index i : deepest_) {
    if (std::count(candidates.begin(), candidates.end(), i) == 0) particles_.push_back(i);
  }
  // Any first few must stand for the whole.
  const std::vector<Index> in_order = particles_;
  const std::vector<Index> shuffle = spread_over(in_order.size(), in_order.size());
  std::vector<double> sizes;
  for (std::size_t k = 0; k < shuffle.size(); ++k) {
    particles_[k] = in_order[shuffle[k]];
    sizes.push_back(length(observed.values[particles_[k]]));
  }
  typical_size_ = std::max(0.1 * percentile(sizes, 0.5), 1e-300);
}

double Evidence::depth_of(Index i) const {
  double depth = INFINITY;
  for (const int axis : dump_->axes) {
    const double x = dump_->position[i][axis];
    depth = std::min({depth, x - dump_->low[axis], dump_->high[axis] - x});
  }
  if (!dump_->has_walls()) return depth;
  for (const Near& near : neighbours_->around(i, {3 * neighbours_->spacing()})) {
    if (dump_->is_wall(near.j)) return near.distance;
  }
  return 3 * neighbours_->spacing() + depth;
}

Evidence Evidence::with(std::vector<Index> particles) const {
  Evidence part = *this;
  part.particles_ = std::move(particles);
  return part;
}

Evidence Evidence::first(std::size_t count) const {
  Evidence part = *this;
  part.particles_.resize(std::min(count, particles_.size()));
  return part;
}

Evidence Evidence::deepest() const {
  return with(deepest_);
}

Evidence Evidence::not_fitting(const Formula& formula) const {
  const std::vector<Prediction> predictions = predict(formula, true);
  std::vector<Index> wrong;
  for (std::size_t k = 0; k < particles_.size(); ++k) {
    if (!fits(observed_->values[particles_[k]], predictions[k])) wrong.push_back(particles_[k]);
  }
  return with(wrong);
}

std::vector<Prediction> Evidence::predict(const Formula& formula, bool with_tolerances) const {
  Summation summation(*dump_, *neighbours_, formula, with_tolerances ? observed_ : nullptr);
  std::vector<Prediction> predictions;
  predictions.reserve(particles_.size());
  for (const Index i : particles_) predictions.push_back(summation.at(i));
  return predictions;
}

double Evidence::loss_of(const std::vector<Prediction>& predictions) const {
  std::vector<double> errors(particles_.size());
  for (std::size_t k = 0; k < particles_.size(); ++k) {
    const Vec3d& observed = observed_->values[particles_[k]];
    const bool excused = predictions[k].tolerance > 0 && fits(observed, predictions[k]);
    errors[k] = excused ? 0 : length(observed - predictions[k].value) / size_of(particles_[k]);
  }
  return log_loss(errors);
}

Score Evidence::score(const Formula& formula) const {
  if (!formula.is_a_sum()) return {INFINITY, 0, particles_.size()};
  std::vector<Prediction> predictions = predict(formula, true);
  Score score{loss_of(predictions), 0, particles_.size()};
  std::vector<std::pair<double, double>> values;
  std::vector<double> calls;
  for (std::size_t k = 0; k < particles_.size(); ++k) {
    const Vec3d& observed = observed_->values[particles_[k]];
    if (!fits(observed, predictions[k])) continue;
    ++score.fitting;
    values.emplace_back(length(observed), predictions[k].tolerance);
    const double error = length(observed - predictions[k].value);
    if (error > 0) calls.push_back(error / predictions[k].tolerance);
  }
  if (!calls.empty()) {
    score.closest_call = percentile(calls, 1);
    score.median_call = percentile(calls, 0.5);
  }
  score.distinct = count_distinct(std::move(values));
  for (Prediction& prediction : predictions) prediction.tolerance = 0;
  score.raw_loss = loss_of(predictions);
  return score;
}

}  // namespace sphbench
