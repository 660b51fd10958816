#include "verification/probes/volume.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>

namespace sphbench {
namespace {

constexpr int nodes_per_spacing = 2;
// The spline is three spacings wide.
constexpr std::size_t reach = 6;
constexpr std::size_t brick_side = 16;

double ramp(double value, double from, double to) {
  return std::clamp((value - from) / (to - from), 0.0, 1.0);
}

double quadratic_spline(double u) {
  const double outer = std::max(1.5 - std::abs(u), 0.0);
  return std::abs(u) < 0.5 ? 0.75 - u * u : outer * outer / 2;
}

/// A grid that exists only near particles.
class SparseGrid {
 public:
  using Node = std::array<std::int64_t, 3>;

  /// The node, and the rest of its row inside its brick.
  float* row_from(const Node& node) {
    const Node key{node[0] >> 4, node[1] >> 4, node[2] >> 4};
    auto& [cached_key, brick] =
        cache_[static_cast<std::size_t>((key[0] & 1) + 2 * (key[1] & 1) + 4 * (key[2] & 1))];
    if (brick == nullptr || cached_key != key) {
      cached_key = key;
      brick = &bricks_[key];
    }
    return &(
        *brick)[(within(node[2]) * brick_side + within(node[1])) * brick_side + within(node[0])];
  }

  static std::size_t within(std::int64_t coordinate) {
    return static_cast<std::size_t>(coordinate) % brick_side;
  }

  template <class Weight>
  double sum(const Weight& weight) const {
    double total = 0;
    for (const auto& [key, brick] : bricks_) {
      for (const float value : brick) total += weight(value);
    }
    return total;
  }

 private:
  using Brick = std::array<float, brick_side * brick_side * brick_side>;
  std::map<Node, Brick> bricks_;
  /// A particle touches at most two bricks along each axis.
  std::array<std::pair<Node, Brick*>, 8> cache_{};
};

void spread(SparseGrid& grid, const Vec3d& at, int dim) {
  SparseGrid::Node first{};
  std::array<std::array<float, reach>, 3> weights{{{}, {}, {1}}};
  for (std::size_t axis = 0; axis < static_cast<std::size_t>(dim); ++axis) {
    const double coordinate = at[static_cast<int>(axis)];
    const double first_node = std::floor(coordinate) - 2;
    first[axis] = static_cast<std::int64_t>(first_node);
    for (std::size_t n = 0; n < reach; ++n) {
      weights[axis][n] = static_cast<float>(
          quadratic_spline((first_node + static_cast<double>(n) - coordinate) / nodes_per_spacing));
    }
  }
  const std::size_t split = std::min(reach, brick_side - SparseGrid::within(first[0]));
  SparseGrid::Node node = first;
  for (std::size_t k = 0; k < (dim == 3 ? reach : 1); ++k, ++node[2]) {
    node[1] = first[1];
    for (std::size_t j = 0; j < reach; ++j, ++node[1]) {
      float* row = grid.row_from(node);
      for (std::size_t i = 0; i < reach; ++i, ++row) {
        if (i == split) {
          row = grid.row_from({node[0] + static_cast<std::int64_t>(i), node[1], node[2]});
        }
        *row += weights[0][i] * weights[1][j] * weights[2][k];
      }
    }
  }
}

}  // namespace

double occupied_volume(const VectorField<double>& position, const Conventions& conventions) {
  const double scale = nodes_per_spacing / conventions.spacing;
  SparseGrid grid;
  for (std::size_t i = 0; i < position.size(); ++i) {
    spread(grid, scale * position[i], conventions.dim);
  }
  // A ramp rather than a step, so that the surface is placed between the nodes.
  double cells = grid.sum([](double value) { return ramp(value, 0.3, 0.7); }) /
                 std::pow(nodes_per_spacing, conventions.dim);
  for (std::size_t i = 0; i < position.size(); ++i) {
    const Vec3d at = scale * position[i];
    cells += ramp(*grid.row_from({std::llround(at.x), std::llround(at.y), std::llround(at.z)}), 0.6,
                  0.4);
  }
  return cells * conventions.cell_volume();
}

}  // namespace sphbench
