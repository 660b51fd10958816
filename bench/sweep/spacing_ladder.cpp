#include "bench/sweep/spacing_ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

// With fewer, a wide kernel reaches a wall or the surface from every particle.
constexpr double least_default_layers = 8;
// How far a spacing may stray from its rung to fit the scene. Two rungs cannot meet.
constexpr double leeway = 1.15;
// A fluid volume that is 1% off is as bad as a spacing that is 10% off.
constexpr double weight_of_volume = 10;

double fluid_volume(const Scene& scene) {
  return fluid_particle_estimate(scene) * scene.conventions.cell_volume();
}

/// Blocks hold whole cells, so at most spacings the fluid is not quite the one that theory has.
double fitting_layers(const BuiltinScene& scene, double target, double volume, int dim) {
  const auto misfit = [&](double layers) {
    const double own = fluid_volume(scene.with_spacing(scene.reference_length / layers, dim));
    return std::abs(std::log(layers / target)) +
           (volume > 0 ? weight_of_volume * std::abs(own / volume - 1) : 0);
  };
  const double nearest = std::round(target);
  double best = nearest;
  double least = misfit(best);
  // Any small ratio of two sides comes round within this many layers.
  constexpr int reach = 8;
  for (int step = -reach; step <= reach; ++step) {
    const double layers = nearest + step;
    if (layers < target / leeway || layers > target * leeway) continue;
    if (const double own = misfit(layers); own < least) {
      least = own;
      best = layers;
    }
  }
  return best;
}

}  // namespace

std::vector<double> spacing_ladder(const BuiltinScene& scene, std::size_t levels, int dim) {
  const Scene own = scene.with_particles(static_cast<double>(scene.quick_particles), dim);
  const double own_layers = std::round(scene.reference_length / own.conventions.spacing);
  const int first = own_layers / std::numbers::sqrt2 >= least_default_layers ? -1 : 0;
  std::vector<double> spacings;
  double layers = 0;
  for (int rung = first; spacings.size() < levels; ++rung) {
    const double target = own_layers * std::pow(std::numbers::sqrt2, rung);
    layers = std::max(fitting_layers(scene, target, fluid_volume(own), dim), layers + 1);
    spacings.push_back(rung == 0 ? own.conventions.spacing : scene.reference_length / layers);
  }
  return spacings;
}

}  // namespace sphbench
