#include "verification/inference/other_pressure.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "verification/inference/least_squares.hpp"
#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

// The pressures around a patch are unknown too. From this size on, they are outnumbered in 3D.
constexpr std::size_t patch_particles = 900;

/// The particles nearest to the most strongly pushed of the evidence.
std::vector<Index> patch_of(const Evidence& evidence) {
  const Dump& dump = evidence.dump();
  const Evidence deepest = evidence.deepest();
  const Index centre = *std::max_element(
      deepest.particles().begin(), deepest.particles().end(),
      [&](Index a, Index b) { return evidence.size_of(a) < evidence.size_of(b); });
  std::vector<std::pair<double, Index>> by_distance(dump.fluid_count);
  for (Index i = 0; i < dump.fluid_count; ++i) {
    by_distance[i] = {length(dump.position[i] - dump.position[centre]), i};
  }
  std::vector<Index> patch(std::min(patch_particles, by_distance.size()));
  std::partial_sort(by_distance.begin(), by_distance.begin() + std::ssize(patch),
                    by_distance.end());
  for (std::size_t k = 0; k < patch.size(); ++k) patch[k] = by_distance[k].second;
  return patch;
}

std::optional<double> solve_for_pressures(const Evidence& evidence, const Formula& formula,
                                          const std::vector<Index>& patch) {
  const Dump& dump = evidence.dump();
  const bool is_symmetric = formula.force_form == ForceForm::symmetric;
  Summation summation(dump, evidence.neighbours(), formula, &evidence.observed());
  std::unordered_map<Index, std::size_t> column_of;
  std::vector<double> written;
  const auto column = [&](Index j) {
    const auto [place, is_new] = column_of.try_emplace(j, written.size());
    if (is_new) written.push_back(dump.pressure[j]);
    return place->second;
  };
  SparseSystem system;
  std::vector<double> tolerances;
  for (const Index i : patch) {
    std::vector<PairTerm> terms;
    const Prediction ours = summation.at(i, &terms);
    if (ours.walls > 0 || terms.empty()) continue;
    const Vec3d force = evidence.observed().values[i] - ours.offset_weight * formula.offset;
    for (const int axis : dump.axes) {
      for (const PairTerm& term : terms) {
        const double weight = formula.scale * formula.radial(term.u) * term.bare_weight[axis];
        for (const auto& [one, other] : {std::pair(i, term.j), std::pair(term.j, i)}) {
          system.add(column(one),
                     weight / (dump.density[one] * dump.density[is_symmetric ? one : other]));
        }
      }
      system.end_row(force[axis]);
      tolerances.push_back(ours.tolerance);
    }
  }
  if (4 * tolerances.size() < 5 * written.size() || written.size() < 20) return std::nullopt;

  // A system that has a solution loses nine tenths of its residual at once, and the rest in about
  // a thousand iterations.
  std::vector<double> pressure = system.solve_from(written, 100);
  if (10 * percentile(system.residuals(pressure), 0.5) >
      percentile(system.residuals(written), 0.5)) {
    return std::nullopt;
  }
  pressure = system.solve_from(pressure, 2500);
  const std::vector<double> residuals = system.residuals(pressure);
  // Least squares spreads the rounding evenly, so no one particle's tolerance is its measure.
  if (!(percentile(residuals, 1) <= percentile(tolerances, 0.9))) return std::nullopt;
  double difference = 0;
  double size = 0;
  for (std::size_t k = 0; k < written.size(); ++k) {
    difference += (pressure[k] - written[k]) * (pressure[k] - written[k]);
    size += written[k] * written[k];
  }
  return std::sqrt(difference / size);
}

}  // namespace

std::optional<double> find_other_pressure(const Evidence& evidence, const Formula& formula) {
  const std::vector<Index> patch = patch_of(evidence);
  for (const ForceForm form : {ForceForm::symmetric, ForceForm::product}) {
    Formula trial = formula;
    trial.force_form = form;
    if (const std::optional<double> distance = solve_for_pressures(evidence, trial, patch)) {
      return distance;
    }
  }
  return std::nullopt;
}

}  // namespace sphbench
