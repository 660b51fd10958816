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
// Each round reads all positions.
constexpr std::size_t most_rounds = 8;

double ramp(double value, double from, double to) {
  return std::clamp((value - from) / (to - from), 0.0, 1.0);
}

double quadratic_spline(double u) {
  const double outer = std::max(1.5 - std::abs(u), 0.0);
  return std::abs(u) < 0.5 ? 0.75 - u * u : outer * outer / 2;
}

using Node = std::array<std::int64_t, 3>;

std::int64_t wrapped(std::int64_t coordinate, std::int64_t period) {
  return period > 0 ? (coordinate % period + period) % period : coordinate;
}

/// Deals the grid out in districts of 4 x 4 x 4 bricks, evenly whatever the fluid's shape.
class Districts {
 public:
  Districts(std::size_t parts, const Node& period) : parts_(parts), period_(period) {}

  std::size_t part_of(Node node) const {
    for (std::size_t axis = 0; axis < 3; ++axis) node[axis] = district_along(axis, node[axis]);
    return part_of_district(node);
  }

  /// Calls visit(part) once for each that a particle reaches.
  template <class Visit>
  void for_each_reached(const Vec3d& at, int dim, const Visit& visit) {
    std::array<std::array<std::int64_t, 3>, 3> districts{};
    std::array<std::size_t, 3> counts{0, 0, dim == 3 ? 0U : 1U};
    for (std::size_t axis = 0; axis < static_cast<std::size_t>(dim); ++axis) {
      const auto first = static_cast<std::int64_t>(std::floor(at[static_cast<int>(axis)])) - 2;
      // A period may end in a district of a single node.
      const std::int64_t stride = period_[axis] > 0 ? 1 : reach - 1;
      for (std::int64_t n = 0; n < std::int64_t{reach}; n += stride) {
        const std::int64_t district = district_along(axis, first + n);
        if (counts[axis] == 0 || districts[axis][counts[axis] - 1] != district)
          districts[axis][counts[axis]++] = district;
      }
    }
    reached_.clear();
    for (std::size_t k = 0; k < counts[2]; ++k) {
      for (std::size_t j = 0; j < counts[1]; ++j) {
        for (std::size_t i = 0; i < counts[0]; ++i) {
          const std::size_t part =
              part_of_district({districts[0][i], districts[1][j], districts[2][k]});
          if (std::ranges::find(reached_, part) == reached_.end())
            visit(reached_.emplace_back(part));
        }
      }
    }
  }

 private:
  std::int64_t district_along(std::size_t axis, std::int64_t node) const {
    return wrapped(node, period_[axis]) >> 6;
  }
  std::size_t part_of_district(const Node& district) const {
    std::uint64_t hash = 0;
    for (const std::int64_t coordinate : district) {
      hash = (hash + static_cast<std::uint64_t>(coordinate)) * 0x9E3779B97F4A7C15ULL;
      hash ^= hash >> 32;
    }
    return (hash & 0xFFFFFFFF) * parts_ >> 32;
  }

  std::size_t parts_;
  Node period_;
  std::vector<std::size_t> reached_;
};

/// A grid that exists only near particles.
class SparseGrid {
 public:
  /// The number of nodes after which each axis repeats, or 0.
  explicit SparseGrid(const Node& period) : period_(period) {}

  /// The node, and the rest of its row inside its brick.
  float* row_from(Node node) {
    for (std::size_t axis = 0; axis < 3; ++axis) node[axis] = wrapped(node[axis], period_[axis]);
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
    from = wrapped(from, period_[axis]);
    const std::size_t in_brick = brick_side - within(from);
    if (period_[axis] == 0) return in_brick;
    return std::min(in_brick, static_cast<std::size_t>(period_[axis] - from));
  }

  /// Adds up the nodes of each brick whose first node is wanted.
  template <class Wanted, class Weight>
  void sum(const Wanted& wanted, const Weight& weight, ExactSum& total) const {
    for (const auto& [key, brick] : bricks_) {
      if (!wanted({key[0] << 4, key[1] << 4, key[2] << 4})) continue;
      double of_brick = 0;
      for (const float value : brick) of_brick += weight(value);
      total.add(of_brick);
    }
  }

 private:
  static std::size_t within(std::int64_t coordinate) {
    return static_cast<std::size_t>(coordinate) % brick_side;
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
  Node first{};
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
  Node node = first;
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
                       const Period& period, const Vec3d& origin, std::size_t particles_at_once,
                       Communicator& ranks) {
  const double even = nodes_per_spacing / conventions.spacing;
  Vec3d scale{even, even, even};
  Node nodes{};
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
  const std::size_t rounds =
      std::min(1 + ranks.sum(position.size()) / ranks.size() / particles_at_once, most_rounds);
  Districts districts(rounds * ranks.size(), nodes);
  std::array<ExactSum, 2> sums;
  const auto add_up = [&](std::size_t part, const auto& for_each_particle) {
    SparseGrid grid(nodes);
    for_each_particle([&](const Vec3d& at) { spread(grid, at, conventions.dim); });
    const auto is_own = [&](const Node& node) { return districts.part_of(node) == part; };
    // A ramp rather than a step, so that the surface is placed between the nodes.
    grid.sum(
        is_own, [&](double value) { return ramp(crowding * value, 0.3, 0.7); }, sums[0]);
    for_each_particle([&](const Vec3d& at) {
      const Node node{std::llround(at.x), std::llround(at.y), std::llround(at.z)};
      const double spray = ramp(crowding * *grid.row_from(node), 0.6, 0.4);
      if (spray > 0 && is_own(node)) sums[1].add(spray);
    });
  };
  // The rounds in which each particle takes part, as bits.
  static_assert(most_rounds <= 8);
  std::vector<std::uint8_t> rounds_of(position.size(), rounds == 1 ? 1 : 0);
  for (std::size_t i = 0; i < position.size() && rounds > 1; ++i) {
    districts.for_each_reached(on_grid(i), conventions.dim, [&](std::size_t part) {
      rounds_of[i] = static_cast<std::uint8_t>(rounds_of[i] | 1U << part / ranks.size());
    });
  }
  for (std::size_t round = 0; round < rounds; ++round) {
    const auto for_each_own = [&](const auto& visit) {
      for (std::size_t i = 0; i < position.size(); ++i) {
        if ((rounds_of[i] >> round & 1) != 0) visit(on_grid(i));
      }
    };
    if (ranks.is_alone()) {
      add_up(round, for_each_own);
      continue;
    }
    // They arrive in the order of their ids, so each node rounds as in a process alone.
    std::vector<std::vector<Vec3d>> lists(ranks.size());
    for_each_own([&](const Vec3d& at) {
      districts.for_each_reached(at, conventions.dim, [&](std::size_t part) {
        if (part / ranks.size() == round) lists[part % ranks.size()].push_back(at);
      });
    });
    lists = ranks.swap(std::move(lists));
    add_up(round * ranks.size() + static_cast<std::size_t>(ranks.rank()), [&](const auto& visit) {
      for (const std::vector<Vec3d>& list : lists) std::ranges::for_each(list, visit);
    });
  }
  const auto [full_nodes, spray] = ranks.sums(sums);
  return (full_nodes / (crowding * std::pow(nodes_per_spacing, conventions.dim)) + spray) *
         conventions.cell_volume();
}

}  // namespace sphbench
