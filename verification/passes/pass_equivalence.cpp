#include "verification/passes/pass_equivalence.hpp"

#include <algorithm>
#include <cmath>

#include "verification/passes/term_sizes.hpp"
#include "verification/probes/series.hpp"

namespace sphbench {
namespace {

/// Pairs that are missing, listed twice, or not neighbours. One within rounding of the support
/// radius may fall on either side.
template <class Real>
double count_wrong(const std::vector<Index>& listed, const Vec3d& x,
                   const VectorField<Real>& sources, std::size_t self, double support) {
  std::vector<int> times_listed(sources.size());
  double wrong = 0;
  for (const Index j : listed) {
    if (j < sources.size()) {
      ++times_listed[j];
    } else {
      ++wrong;
    }
  }
  for (std::size_t j = 0; j < sources.size(); ++j) {
    const Vec3d x_ij = x - sources[j].template as<double>();
    const double excess = dot(x_ij, x_ij) / (support * support) - 1;
    const int most = j != self && excess < 8 * float_rounding ? 1 : 0;
    const int least = j != self && excess < -8 * float_rounding ? 1 : 0;
    if (times_listed[j] < least || times_listed[j] > most) ++wrong;
  }
  return wrong;
}

template <class Real>
double count_wrong_neighbours(const PassRig<Real>& rig) {
  const Neighbourhood<Real>& found = rig.neighbourhood;
  const VectorField<Real>& walls = found.boundary().position;
  double wrong = 0;
  for (Index i = 0; i < rig.position.size(); ++i) {
    const Vec3d x = rig.position[i].template as<double>();
    wrong +=
        count_wrong(found.fluid_neighbours(i), x, rig.position, i, rig.conventions.support) +
        count_wrong(found.boundary_neighbours(i), x, walls, walls.size(), rig.conventions.support);
  }
  return wrong;
}

/// The worst error, in roundings of the magnitude.
double error_in_roundings(const PassEntry& pass, PassRig<float>& rig, const Expected& expected) {
  pass.prepare(rig);
  const Tally tally = pass.run(rig);
  // The tally steers the solvers. It is a density over the rest density, so its terms are about 1.
  const auto count = static_cast<double>(std::max<std::size_t>(rig.position.size(), 1));
  std::vector<double> errors{
      std::abs(tally.sum - expected.tally.sum) / (count + expected.tally.sum),
      std::abs(tally.max - expected.tally.max) / (1 + expected.tally.max)};
  const Field<Index>& id = pass.ids_in(rig);
  for (std::size_t i = 0; i < id.size(); ++i) {
    const double error = length(rig.out[i].as<double>() - expected.output[id[i]]);
    errors.push_back(error == 0 ? 0 : error / expected.magnitude[id[i]]);
  }
  return highest(errors) / float_rounding;
}

}  // namespace

std::vector<Expected> expected_results(PassRig<double>& rig, std::span<const PassEntry> rows) {
  std::vector<TermSizes> at_fluid, at_walls;
  at_fluid.reserve(rig.position.size());
  for (Index i = 0; i < rig.position.size(); ++i) at_fluid.emplace_back(rig, i);
  for (std::vector<Index>& fluid : rig.wetting())
    at_walls.emplace_back(rig, static_cast<Index>(at_walls.size()), std::move(fluid));

  std::vector<Expected> results;
  for (const PassEntry& pass : rows) {
    const Field<Index>& id = pass.ids_in(rig);
    const std::size_t count = id.size();
    pass.prepare(rig);
    Expected expected{std::vector<Vec3d>(count), std::vector<double>(count), pass.run(rig)};
    for (Index i = 0; i < count; ++i) {
      expected.output[id[i]] = rig.out[i];
      expected.magnitude[id[i]] = pass.magnitude(pass.runs_at_walls() ? at_walls[i] : at_fluid[i]);
    }
    results.push_back(std::move(expected));
  }
  return results;
}

std::vector<EquivalenceRecord> check_passes(std::span<const Backend> backends,
                                            std::span<const PassInputs> inputs, int threads) {
  std::vector<EquivalenceRecord> records;
  for (const Backend& backend : backends) {
    records.push_back({backend.name, {{"neighbours", 0, 0, "pairs"}}});
    if (backend.double_precision) continue;
    for (const PassEntry& pass : checked_passes()) {
      records.back().checks.push_back(
          {"pass/" + std::string(pass.name), 0, allowed_roundings, "roundings"});
    }
  }
  for (const PassInputs& given : inputs) {
    const PassInputs input = without_borderline_pairs(given);
    PassRig<double> reference(input, find_backend("reference"), threads);
    const std::vector<Expected> expected = expected_results(reference, checked_passes());
    for (std::size_t b = 0; b < backends.size(); ++b) {
      std::vector<Check>& checks = records[b].checks;
      if (backends[b].double_precision) {
        checks[0].value += count_wrong_neighbours(PassRig<double>(given, backends[b], threads));
        continue;
      }
      // The search is judged on the borderline pairs too.
      checks[0].value += count_wrong_neighbours(PassRig<float>(given, backends[b], threads));
      PassRig<float> rig(input, backends[b], threads, &reference);
      for (std::size_t p = 0; p < expected.size(); ++p) {
        double& worst = checks[p + 1].value;
        worst = highest({worst, error_in_roundings(checked_passes()[p], rig, expected[p])});
      }
    }
  }
  return records;
}

}  // namespace sphbench
