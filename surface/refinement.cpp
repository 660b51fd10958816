#include "surface/refinement.hpp"

#include <cstring>
#include <limits>
#include <string>
#include <utility>

#include "kernels/base/errors.hpp"
#include "surface/interpolation.hpp"
#include "surface/obstacles.hpp"

namespace sphbench::surface {
namespace {

// A child's weight is its distance from its parents over the first radius, so below 1. With this,
// the given points stay where they are to a small fraction of the collision distance.
constexpr float given_weight = 1000;
// The nearer parent of any point in a child's next neighbourhood is within this many radii of the
// child, unless the surface folds within one radius.
constexpr double parent_reach = 0.9;
// Somewhat more than a step multiplies a sheet of points by, and than a point takes with its lists.
constexpr double growth_of_step = 4, bytes_per_point = 150;

double squared(const Vec3d& v) {
  return dot(v, v);
}

/// One refinement step. No search structure is built: whatever is near a point is found among the
/// neighbours that it or its parents had, and the children of those.
class Step {
 public:
  Step(Points& points, std::vector<float>& weight, double first_radius)
      : points_(points),
        weight_(weight),
        first_radius_(static_cast<float>(first_radius)),
        old_count_(static_cast<Index>(points.size())),
        child_count_(old_count_) {
    children_.reserve(points.neighbours.size() + copy_width);
    parents_.reserve(points.neighbours.size() / 2);
    seen_by_.reserve(points.size() + parents_.capacity());
    seen_by_.assign(old_count_, nobody);
  }

  void add_children(double collision_distance) {
    const auto beta = static_cast<float>(collision_distance * points_.radius);
    const float reach = static_cast<float>(radius_factor * points_.radius) + beta;
    for (Index i = 0; i < old_count_; ++i) {
      propose_children(i);
      if (proposals_.empty()) continue;
      // Collisions of the thesis's types 2 and 3: with earlier points, and with this step's.
      obstacles_.select(
          families_of(points_.neighbours_of(i), i), [&](Index k) { return offset_from(i, k); },
          reach, proposals_.size());
      collisions_.clear();
      for (const Proposal& proposal : proposals_) {
        if (const auto point = obstacles_.hit(proposal.offset, beta)) {
          collisions_.emplace_back(*point, &proposal);
        } else {
          accept(i, proposal);
        }
      }
      // After all of this parent's tests, which then need not wait for each other.
      const Vec3d x = points_.position[i];
      for (const auto& [point, proposal] : collisions_) merge(point, x, *proposal);
    }
  }

  /// Thesis 6.2.4.
  void update_neighbours() {
    std::vector<std::size_t> first{0};
    Field<Index> neighbours;
    first.reserve(points_.size() + 1);
    neighbours.reserve(2 * points_.neighbours.size() / std::max(old_count_, 1U) * points_.size());
    std::fill(seen_by_.begin(), seen_by_.end(), nobody);
    listed_for_.assign(old_count_, nobody);
    for (Index p = 0; p < points_.size(); ++p) {
      const std::span<const Index> near =
          keep_within(radius_factor * points_.radius, p, families_of(parents_near(p), p));
      neighbours.insert(neighbours.end(), near.begin(), near.end());
      first.push_back(neighbours.size());
    }
    points_.first_neighbour = std::move(first);
    points_.neighbours = std::move(neighbours);
  }

 private:
  static constexpr Index nobody = ~Index{0};
  /// Nearly all families are smaller. Copying this many regardless saves a mispredicted branch.
  static constexpr std::size_t copy_width = 16;

  struct Proposal {
    Vec3<float> offset, normal;
    float weight;
    Index other_parent;
  };

  Vec3<float> offset_from(Index from, Index to) const {
    return (points_.position[to] - points_.position[from]).as<float>();
  }

  void propose_children(Index i) {
    const auto radius = static_cast<float>(points_.radius);
    const double next_radius = radius_factor * points_.radius;
    const Vec3d x = points_.position[i];
    pool_.resize(std::max(pool_.size(), points_.neighbours_of(i).size()));
    std::size_t pairs = 0;
    for (const Index j : points_.neighbours_of(i)) {
      // A closer pair is still a pair in the next step.
      const bool is_apart = squared(points_.position[j] - x) >= next_radius * next_radius;
      // What the rest of this parent's turn reads is scattered, and seldom in the cache.
      __builtin_prefetch(&children_[points_.first_neighbour[j]]);
      __builtin_prefetch(&points_.normal[j]);
      pool_[pairs] = j;
      pairs += std::size_t{j > i} & std::size_t{is_apart};
    }
    proposals_.clear();
    for (std::size_t first = 0; first < pairs; first += lane_count) {
      const auto partner = [&](std::size_t lane) {
        return pool_[std::min(first + lane, pairs - 1)];
      };
      const Children children = interpolate(
          lanes_of([&](std::size_t lane) { return offset_from(i, partner(lane)); }),
          lanes_of([&](std::size_t /*lane*/) { return points_.normal[i]; }),
          lanes_of([&](std::size_t lane) { return points_.normal[partner(lane)]; }), radius);
      const Lanes weights = lengths(children.offset) / first_radius_;
      for (std::size_t lane = 0; lane < std::min(lane_count, pairs - first); ++lane) {
        if (children.exists[lane] == 0) continue;
        proposals_.emplace_back() = {in_lane(children.offset, lane), in_lane(children.normal, lane),
                                     weights[lane], partner(lane)};
      }
    }
  }

  /// These earlier points and their children, each once, without `visitor` itself.
  std::span<Index> families_of(std::span<const Index> parents, Index visitor) {
    std::size_t count = 0;
    for (const Index k : parents) {
      const std::size_t size = child_count_[k];
      if (pool_.size() <= count + size + copy_width) pool_.resize(2 * (count + size + copy_width));
      const Index* children = &children_[points_.first_neighbour[k]];
      pool_[count++] = k;
      std::memcpy(&pool_[count], children, copy_width * sizeof(Index));
      if (size > copy_width) std::copy_n(children, size, &pool_[count]);
      count += size;
    }
    seen_by_[visitor] = visitor;
    std::size_t distinct = 0;
    for (const Index point : std::span(pool_.data(), count)) {
      __builtin_prefetch(&points_.position[point]);
      pool_[distinct] = point;
      distinct += std::exchange(seen_by_[point], visitor) != visitor ? 1 : 0;
    }
    return {pool_.data(), distinct};
  }

  std::span<Index> keep_within(double distance, Index p, std::span<Index> candidates) const {
    const Vec3d x = points_.position[p];
    std::size_t count = 0;
    for (const Index point : candidates) {
      candidates[count] = point;
      count += squared(points_.position[point] - x) < distance * distance ? 1 : 0;
    }
    return candidates.first(count);
  }

  /// The earlier points whose families can hold a neighbour of p: the thesis's U.
  std::span<const Index> parents_near(Index p) {
    const auto [i, j] = p < old_count_ ? std::pair{p, p} : parents_[p - old_count_];
    const std::span<const Index> of_i = points_.neighbours_of(i);
    const std::span<const Index> of_j = points_.neighbours_of(j);
    near_parents_.resize(std::max(near_parents_.size(), of_i.size() + of_j.size() + 1));
    std::size_t count = 0;
    near_parents_[count++] = i;
    listed_for_[i] = p;
    for (const std::span<const Index>& list : {of_i, of_j}) {
      for (const Index k : list) {
        near_parents_[count] = k;
        count += std::exchange(listed_for_[k], p) != p ? 1 : 0;
      }
    }
    return keep_within(parent_reach * points_.radius, p, {near_parents_.data(), count});
  }

  void accept(Index i, const Proposal& child) {
    const Index j = child.other_parent;
    const auto index = static_cast<Index>(points_.size());
    points_.position.push_back(points_.position[i] + child.offset.as<double>());
    points_.normal.push_back(child.normal);
    weight_.push_back(child.weight);
    parents_.emplace_back(i, j);
    seen_by_.push_back(nobody);
    for (const Index parent : {i, j}) {
      // In a fold a pair can be on one list only. The child is then found through that parent.
      if (child_count_[parent] == points_.neighbours_of(parent).size()) continue;
      children_[points_.first_neighbour[parent] + child_count_[parent]++] = index;
    }
    obstacles_.add(index, child.offset);
  }

  /// Thesis (6.16) to (6.18).
  void merge(Index p, const Vec3d& parent, const Proposal& child) {
    weight_[p] += child.weight;
    const float share = child.weight / weight_[p];
    points_.position[p] += share * (parent + child.offset.as<double>() - points_.position[p]);
    const Vec3<float> normal = (1 - share) * points_.normal[p] + share * child.normal;
    if (const float size = length(normal); size > 0) points_.normal[p] = (1 / size) * normal;
  }

  Points& points_;
  std::vector<float>& weight_;
  float first_radius_;
  Index old_count_;
  /// A point has at most one child with each neighbour, so this shares the neighbours' layout.
  Scratch<Index> children_;
  std::vector<Index> child_count_;
  std::vector<std::pair<Index, Index>> parents_;

  /// The last point for which each point was put in `pool_`, and in `near_parents_`.
  std::vector<Index> seen_by_, listed_for_;
  std::vector<Index> pool_, near_parents_;
  std::vector<Proposal> proposals_;
  std::vector<std::pair<Index, const Proposal*>> collisions_;
  Obstacles obstacles_;
};

/// The points to reserve space for. Pages that stay unused cost nothing, and growing would copy.
std::size_t room_for(std::size_t points, int steps) {
  const double expected = static_cast<double>(points) * std::pow(growth_of_step, steps);
  const double room = std::min(static_cast<double>(usable_memory_bytes()) / bytes_per_point,
                               double{std::numeric_limits<Index>::max() / 2});
  if (expected <= room) return static_cast<std::size_t>(std::min(3 * expected, room));
  const auto millions = [](double count) { return std::to_string(std::llround(count / 1e6)); };
  throw InputError("refining " + std::to_string(points) + " points " + std::to_string(steps) +
                   " times makes up to " + millions(expected) + " million, and memory holds " +
                   millions(room) + " million; use fewer steps");
}

}  // namespace

Points refine(Points points, const RefinementOptions& options) {
  const double first_radius = points.radius;
  const std::size_t room = room_for(points.size(), options.steps);
  std::vector<float> weight(points.size(), given_weight);
  weight.reserve(room);
  points.position.reserve(room);
  points.normal.reserve(room);
  for (int steps_left = options.steps; steps_left > 0; --steps_left) {
    Step step(points, weight, first_radius);
    step.add_children(options.collision_distance);
    if (steps_left > 1 || options.keep_neighbours) {
      step.update_neighbours();
    } else {
      points.neighbours.clear();
      points.first_neighbour.assign(points.size() + 1, 0);
    }
    points.radius *= radius_factor;
  }
  return points;
}

}  // namespace sphbench::surface
