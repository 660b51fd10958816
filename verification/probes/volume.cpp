#include "verification/probes/volume.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace sphbench {
namespace {

constexpr int nodes_per_spacing = 2;
// The spline is three spacings wide.
constexpr std::size_t reach = 6;
constexpr std::size_t brick_side = 16;
// Rows are filled up with zeros to whole vectors.
constexpr std::size_t padded_row = 8;
// Each slab reads all positions.
constexpr std::size_t max_slabs = 8;

double ramp(double value, double from, double to) {
  return std::clamp((value - from) / (to - from), 0.0, 1.0);
}

double quadratic_spline(double u) {
  const double outer = std::max(1.5 - std::abs(u), 0.0);
  return std::abs(u) < 0.5 ? 0.75 - u * u : outer * outer / 2;
}

/// The nodes between two planes across x, which lie between bricks.
struct Slab {
  double from = -HUGE_VAL, to = HUGE_VAL;

  bool holds(double x) const { return x >= from && x < to; }
  bool is_reached_from(double x) const { return x + reach >= from && x - reach < to; }
};

/// Of equal width, and one for each `particles_at_once`.
std::vector<Slab> slabs_between(double low, double high, std::size_t particles,
                                std::size_t particles_at_once) {
  std::vector<Slab> slabs(std::min(1 + particles / particles_at_once, max_slabs));
  for (std::size_t k = 1; k < slabs.size(); ++k) {
    const double x =
        std::lerp(low, high, static_cast<double>(k) / static_cast<double>(slabs.size()));
    slabs[k - 1].to = slabs[k].from = std::round(x / brick_side) * brick_side;
  }
  return slabs;
}

/// A grid that exists only near particles.
class SparseGrid {
 public:
  using Node = std::array<std::int64_t, 3>;

  /// The number of nodes after which each axis repeats, or 0.
  explicit SparseGrid(const Node& period) : period_(period) {}

  /// The node, and the rest of its row inside its brick.
  float* row_from(Node node) {
    for (std::size_t axis = 0; axis < 3; ++axis) node[axis] = wrapped(axis, node[axis]);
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

  /// How many nodes from this one on follow each other in one brick.
  std::size_t run_length(std::size_t axis, std::int64_t from) const {
    from = wrapped(axis, from);
    const std::size_t in_brick = brick_side - within(from);
    if (period_[axis] == 0) return in_brick;
    return std::min(in_brick, static_cast<std::size_t>(period_[axis] - from));
  }

  /// Adds up the nodes of one slab.
  template <class Weight>
  void sum(const Slab& slab, const Weight& weight, double& total) const {
    for (const auto& [key, brick] : bricks_) {
      if (!slab.holds(static_cast<double>(key[0]) * brick_side)) continue;
      for (const float value : brick) total += weight(value);
    }
  }

 private:
  static std::size_t within(std::int64_t coordinate) {
    return static_cast<std::size_t>(coordinate) % brick_side;
  }

  std::int64_t wrapped(std::size_t axis, std::int64_t coordinate) const {
    const std::int64_t n = period_[axis];
    return n > 0 ? (coordinate % n + n) % n : coordinate;
  }

  Node period_;
  using Brick = std::array<float, brick_side * brick_side * brick_side + padded_row>;
  std::map<Node, Brick> bricks_;
  /// A particle touches at most two bricks along each axis.
  std::array<std::pair<Node, Brick*>, 8> cache_{};
};

/// Adds the product of three axes' weights to the nodes of one brick.
void add_box(float* corner, std::span<const float> along_x, std::span<const float> along_y,
             std::span<const float> along_z) {
  std::array<float, padded_row> row_weights{};
  for (std::size_t i = 0; i < reach; ++i) row_weights[i] = i < along_x.size() ? along_x[i] : 0;
  for (std::size_t k = 0; k < along_z.size(); ++k) {
    for (std::size_t j = 0; j < along_y.size(); ++j) {
      float* const row = corner + (k * brick_side + j) * brick_side;
      const float y = along_y[j];
      const float z = along_z[k];
#pragma omp simd
      for (std::size_t i = 0; i < padded_row; ++i) row[i] += row_weights[i] * y * z;
    }
  }
}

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
  SparseGrid::Node node = first;
  const std::size_t layers = dim == 3 ? reach : 1;
  for (std::size_t k = 0, k_end = 0; k < layers; k = k_end) {
    node[2] = first[2] + static_cast<std::int64_t>(k);
    k_end = std::min(layers, k + grid.run_length(2, node[2]));
    for (std::size_t j = 0, j_end = 0; j < reach; j = j_end) {
      node[1] = first[1] + static_cast<std::int64_t>(j);
      j_end = std::min(reach, j + grid.run_length(1, node[1]));
      for (std::size_t i = 0, i_end = 0; i < reach; i = i_end) {
        node[0] = first[0] + static_cast<std::int64_t>(i);
        i_end = std::min(reach, i + grid.run_length(0, node[0]));
        add_box(grid.row_from(node), std::span(weights[0]).subspan(i, i_end - i),
                std::span(weights[1]).subspan(j, j_end - j),
                std::span(weights[2]).subspan(k, k_end - k));
      }
    }
  }
}

}  // namespace

double occupied_volume(const VectorField<double>& position, const Conventions& conventions,
                       const Period& period, const Vec3d& origin, std::size_t particles_at_once) {
  const double even = nodes_per_spacing / conventions.spacing;
  Vec3d scale{even, even, even};
  SparseGrid::Node nodes{};
  // A period holds whole nodes, so they may lie this much denser than is usual.
  double crowding = 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (!period.wraps(axis)) continue;
    const double whole = std::max(std::round(even * period.length[axis]), 1.0);
    nodes[static_cast<std::size_t>(axis)] = static_cast<std::int64_t>(whole);
    scale[axis] = whole / period.length[axis];
    crowding *= scale[axis] / even;
  }
  const auto on_grid = [&](std::size_t i) {
    return each_times(scale, position[i] - origin - period.low);
  };
  std::vector<Slab> slabs(1);
  if (position.size() > 0 && !period.wraps(0)) {
    const auto [low, high] = std::minmax_element(position.x.begin(), position.x.end());
    const auto node_of = [&](auto x) {
      return on_grid(static_cast<std::size_t>(x - position.x.begin())).x;
    };
    slabs = slabs_between(node_of(low), node_of(high), position.size(), particles_at_once);
  }
  double full_nodes = 0;
  double spray = 0;
  for (const Slab& slab : slabs) {
    SparseGrid grid(nodes);
    for (std::size_t i = 0; i < position.size(); ++i) {
      if (const Vec3d at = on_grid(i); slab.is_reached_from(at.x))
        spread(grid, at, conventions.dim);
    }
    // A ramp rather than a step, so that the surface is placed between the nodes.
    grid.sum(
        slab, [&](double value) { return ramp(crowding * value, 0.3, 0.7); }, full_nodes);
    for (std::size_t i = 0; i < position.size(); ++i) {
      const Vec3d at = on_grid(i);
      const SparseGrid::Node node{std::llround(at.x), std::llround(at.y), std::llround(at.z)};
      if (slab.holds(static_cast<double>(node[0])))
        spray += ramp(crowding * *grid.row_from(node), 0.6, 0.4);
    }
  }
  return (full_nodes / (crowding * std::pow(nodes_per_spacing, conventions.dim)) + spray) *
         conventions.cell_volume();
}

}  // namespace sphbench
