#include "surface/spacing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/base/random.hpp"

namespace sphbench::surface {

// The median distance to neighbour number dim + 1, which is one spacing even on a lattice's face.
// The very nearest would mislead where particles have paired up.
std::optional<double> estimate_spacing(const VectorField<double>& position, int dim) {
  constexpr std::size_t least_particles = 50, samples = 31;
  if (position.size() < least_particles) return std::nullopt;
  Random random(1);
  std::vector<double> distances;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const Vec3d x = position[random.below(position.size())];
    // Squared and ascending, from the particle itself.
    std::vector<double> nearest(static_cast<std::size_t>(dim) + 2,
                                std::numeric_limits<double>::infinity());
    for (std::size_t j = 0; j < position.size(); ++j) {
      const double squared = dot(position[j] - x, position[j] - x);
      if (!(squared < nearest.back())) continue;
      nearest.back() = squared;
      std::sort(nearest.begin(), nearest.end());
    }
    distances.push_back(std::sqrt(nearest.back()));
  }
  std::sort(distances.begin(), distances.end());
  return distances[samples / 2];
}

}  // namespace sphbench::surface
