#include "verification/probes/matter_probes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "solvers/geometry/images.hpp"
#include "solvers/matter/matter.hpp"
#include "verification/probes/series.hpp"

#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

/// The temperature in an insulated bar along `axis`, whose blocks start at their own temperatures.
class ConductingBar {
 public:
  ConductingBar(const Scene& scene, int axis, double time) {
    const double d = scene.conventions.spacing;
    const auto ends = [&](const FluidBlock& block) {
      return std::pair(block.first[axis] - d / 2,
                       block.first[axis] + d * (static_cast<double>(block.count[axis]) - 0.5));
    };
    double high = -HUGE_VAL;
    std::vector<double> temperatures;
    for (const FluidBlock& block : scene.blocks) {
      low_ = std::min(low_, ends(block).first);
      high = std::max(high, ends(block).second);
      temperatures.push_back(block.filling.temperature);
    }
    range = highest(temperatures) - lowest(temperatures);
    wave_number_ = std::numbers::pi / (high - low_);
    for (std::size_t n = 0; n < modes_.size(); ++n) {
      const double k = static_cast<double>(n) * wave_number_;
      const auto integral = [&](double x) { return n == 0 ? x : 2 * std::sin(k * (x - low_)) / k; };
      for (const FluidBlock& block : scene.blocks) {
        modes_[n] += block.filling.temperature *
                     (integral(ends(block).second) - integral(ends(block).first)) / (high - low_);
      }
      modes_[n] *= std::exp(-implied_diffusivity(scene) /
                            scene.mass_ratio(scene.blocks[0].material) * k * k * time);
    }
  }

  double at(double x) const {
    double sum = 0;
    for (std::size_t n = 0; n < modes_.size(); ++n)
      sum += modes_[n] * std::cos(static_cast<double>(n) * wave_number_ * (x - low_));
    return sum;
  }

  double range = 0;

 private:
  double low_ = HUGE_VAL, wave_number_ = 0;
  /// Enough once heat has spread over a fiftieth of the bar.
  std::array<double, 64> modes_{};
};

}  // namespace

double read_matter_probe(const Probe& probe, const Scene& scene, const Particles& particles) {
  if (!particles.matter) return NAN;
  const MatterState& matter = *particles.matter;
  const Period period = scene.period();
  // Both need a bar with two ends.
  const bool needs_ends =
      probe.kind == ProbeKind::strain || probe.kind == ProbeKind::conduction_error;
  if (needs_ends && period.wraps(probe.axis)) return NAN;
  std::vector<std::size_t> seen;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const bool of_material =
        !probe.material || particles.material.empty() || particles.material[i] == *probe.material;
    if (of_material &&
        (!probe.region || holds_image(*probe.region, period, matter.first_position[i])))
      seen.push_back(i);
  }
  if (seen.empty()) return NAN;
  const auto each = [&](const auto& value) {
    std::vector<double> values(seen.size());
    std::transform(seen.begin(), seen.end(), values.begin(), value);
    return values;
  };
  const auto mass = [&](std::size_t i) { return mass_ratio_of(scene, particles, i); };
  const auto first = [&](std::size_t i) { return matter.first_position[i][probe.axis]; };
  switch (probe.kind) {
    case ProbeKind::strain: {
      const double middle = mean(each(first));
      return mean(each([&](std::size_t i) {
               return (first(i) - middle) * (particles.position[i][probe.axis] - first(i));
             })) /
             mean(each([&](std::size_t i) { return std::pow(first(i) - middle, 2); }));
    }
    case ProbeKind::stress:
      return highest(each([&](std::size_t i) { return matter.stress[i]; }));
    case ProbeKind::temperature:
      return mean(each([&](std::size_t i) { return mass(i) * matter.temperature[i]; })) /
             mean(each(mass));
    case ProbeKind::conduction_error: {
      const auto differs = [&](const FluidBlock& block) {
        return block.material != scene.blocks[0].material;
      };
      if (!scene.particle_sets.empty() ||
          std::any_of(scene.blocks.begin(), scene.blocks.end(), differs))
        return NAN;
      const ConductingBar bar(scene, probe.axis, particles.time);
      return highest(each([&](std::size_t i) {
               return std::abs(matter.temperature[i] - bar.at(first(i)));
             })) /
             bar.range;
    }
    case ProbeKind::pieces: {
      std::map<Index, std::size_t> sizes;
      for (const std::size_t i : seen) ++sizes[matter.body[i]];
      sizes.erase(0);
      const auto can_be_solid =
          static_cast<std::size_t>(std::count_if(seen.begin(), seen.end(), [&](std::size_t i) {
            return !particles.material.empty() && scene.materials[particles.material[i]].solid;
          }));
      // Crumbs that a crack leaves are no pieces.
      return static_cast<double>(std::count_if(sizes.begin(), sizes.end(), [&](const auto& piece) {
        return 20 * piece.second >= can_be_solid;
      }));
    }
    case ProbeKind::mass:
      return matter.mass;
    default:
      return NAN;
  }
}

}  // namespace sphbench
