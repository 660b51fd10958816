#include "verification/dumps/neighbours.hpp"

#include <algorithm>
#include <cmath>
#include <nanoflann.hpp>
#include <numbers>
#include <utility>

#include "verification/probes/measures.hpp"

namespace sphbench {
namespace {

/// A result set of nanoflann's that appends to a list of Near.
struct NearCollector {
  using DistanceType = double;
  double radius_squared;
  std::array<std::int8_t, 3> image;
  std::vector<Near>& found;

  bool addPoint(double distance_squared, Index j) {
    found.push_back({j, image, distance_squared});
    return true;
  }
  double worstDist() const { return radius_squared; }
  static bool full() { return true; }
  void sort() const {}
};

Vec3d shift_of(const std::array<std::int8_t, 3>& image, const Vec3d& period) {
  return {image[0] * period.x, image[1] * period.y, image[2] * period.z};
}

constexpr std::uint8_t image_codes = 27;

std::array<std::int8_t, 3> image_of(std::uint8_t code) {
  return {static_cast<std::int8_t>(code % 3 - 1), static_cast<std::int8_t>(code / 3 % 3 - 1),
          static_cast<std::int8_t>(code / 9 - 1)};
}

std::uint8_t code_of(const std::array<std::int8_t, 3>& image) {
  return static_cast<std::uint8_t>(image[0] + 1 + 3 * (image[1] + 1) + 9 * (image[2] + 1));
}

bool is_self(const Near& near, Index i) {
  return near.j == i && near.image == std::array<std::int8_t, 3>{};
}

}  // namespace

class Neighbours::Tree {
  struct PointCloud {
    std::vector<Vec3d> points;

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t i, std::size_t axis) const {
      return points[i][static_cast<int>(axis)];
    }
    template <class Bounds>
    bool kdtree_get_bbox(Bounds& /*bounds*/) const {
      return false;
    }
  };

 public:
  Tree(const Dump& dump, double lag)
      : cloud_(cloud_of(dump, lag)),
        index_(3, cloud_, nanoflann::KDTreeSingleIndexAdaptorParams(24)) {}

  const Vec3d& operator[](Index i) const { return cloud_.points[i]; }

  /// Appends the particles and images within the radius, with their squared distances.
  void find(const Vec3d& centre, double radius, const Vec3d& period,
            std::vector<Near>& found) const {
    for (std::uint8_t code = 0; code < image_codes; ++code) {
      const std::array image = image_of(code);
      if ((image[0] != 0 && period.x == 0) || (image[1] != 0 && period.y == 0) ||
          (image[2] != 0 && period.z == 0)) {
        continue;
      }
      const Vec3d at = centre - shift_of(image, period);
      const std::array query{at.x, at.y, at.z};
      NearCollector collector{radius * radius, image, found};
      index_.findNeighbors(collector, query.data(), {});
    }
  }

  /// To the k-th nearest other particle.
  double distance_to_nearest(Index i, std::size_t k) const {
    std::vector<Index> indices(k + 1);
    std::vector<double> squares(k + 1);
    const std::array query{(*this)[i].x, (*this)[i].y, (*this)[i].z};
    return std::sqrt(
        squares[index_.knnSearch(query.data(), k + 1, indices.data(), squares.data()) - 1]);
  }

 private:
  static PointCloud cloud_of(const Dump& dump, double lag) {
    PointCloud cloud{dump.position};
    for (std::size_t i = 0; lag != 0 && i < dump.position.size(); ++i) {
      cloud.points[i] -= lag * dump.velocity[i];
    }
    return cloud;
  }

  PointCloud cloud_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, PointCloud>, PointCloud,
                                      3, Index>
      index_;
};

double Neighbours::measure_spacing() const {
  // A ball out to the k-th neighbour holds about k particles' volume.
  const std::size_t k = std::min(4 * dump_.axes.size(), dump_.position.size() - 1);
  if (k == 0) return 0;
  const double unit_ball =
      dump_.dim == 1 ? 2 : (dump_.dim == 2 ? std::numbers::pi : 4 * std::numbers::pi / 3);
  std::vector<double> distances;
  for (const Index i : spread_over(dump_.fluid_count, 400)) {
    distances.push_back(tree_->distance_to_nearest(i, k));
  }
  return percentile(distances, 0.3) * std::pow(unit_ball / static_cast<double>(k), 1.0 / dump_.dim);
}

std::span<const Near> Neighbours::around(Index i, const Reach& reach) {
  // A rare runaway may be missed here. for_each() has the last word, and misses none.
  const double radius =
      reach.radius + std::min(2 * std::abs(reach.lag) * dump_.top_speed, 0.5 * reach.radius);
  List& list = lists_[i];
  double stretch = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const bool alike = (reach.period[axis] == 0) == (list.reach.period[axis] == 0);
    stretch += alike ? std::abs(reach.period[axis] - list.reach.period[axis]) : INFINITY;
  }
  if (radius + stretch > list.reach.radius) {
    list.reach = {1.25 * radius, 0, reach.period};
    stretch = 0;
    list.near.clear();
    tree_->find(dump_.position[i], list.reach.radius, reach.period, list.near);
    std::erase_if(list.near, [i](const Near& near) { return is_self(near, i); });
    for (Near& near : list.near) near.distance = std::sqrt(near.distance);
    std::sort(list.near.begin(), list.near.end(),
              [](const Near& a, const Near& b) { return a.distance < b.distance; });
  }
  const auto is_within = [&](const Near& near) { return near.distance <= radius + stretch; };
  return {list.near.begin(), std::partition_point(list.near.begin(), list.near.end(), is_within)};
}

/// The lists of a range of particles, cell by cell. A pair takes five bytes.
struct Neighbours::AllLists {
  struct Cell {
    std::vector<Index> members, ends, others;
    std::vector<std::uint8_t> images;
  };
  Index first, last;
  Reach reach;
  std::vector<Cell> cells{};

  bool serves(Index from, Index to, const Reach& wanted) const {
    return from == first && to == last && wanted.lag == reach.lag &&
           wanted.period == reach.period && wanted.radius <= reach.radius &&
           wanted.radius > 0.8 * reach.radius;
  }

  void sort_into_cells(const Tree& tree, const Vec3d& corner, double width) {
    std::vector<std::pair<std::array<float, 3>, Index>> by_cell;
    by_cell.reserve(last - first);
    for (Index i = first; i < last; ++i) {
      const Vec3<float> cell = ((tree[i] - corner) / width).as<float>();
      by_cell.push_back({{std::floor(cell.z), std::floor(cell.y), std::floor(cell.x)}, i});
    }
    std::sort(by_cell.begin(), by_cell.end());
    for (std::size_t k = 0; k < by_cell.size(); ++k) {
      if (k == 0 || by_cell[k].first != by_cell[k - 1].first) cells.emplace_back();
      cells.back().members.push_back(by_cell[k].second);
    }
  }

  /// One walk of the tree serves all the particles of a cell.
  void search(Cell& cell, const Tree& tree, double radius) const {
    Vec3d centre;
    for (const Index i : cell.members) centre += tree[i] / static_cast<double>(cell.members.size());
    double spread = 0;
    for (const Index i : cell.members) spread = std::max(spread, length(tree[i] - centre));
    std::vector<Near> candidates;
    tree.find(centre, 1.000001 * (radius + spread), reach.period, candidates);
    std::vector<Vec3d> places;
    places.reserve(candidates.size());
    for (const Near& c : candidates) places.push_back(tree[c.j] + shift_of(c.image, reach.period));
    std::vector<Index> within(candidates.size() + 1);
    for (const Index i : cell.members) {
      std::size_t count = 0;
      for (Index k = 0; k < candidates.size(); ++k) {
        const Vec3d x_ij = tree[i] - places[k];
        within[count] = k;
        count += dot(x_ij, x_ij) <= radius * radius ? 1 : 0;
      }
      for (const Index k : std::span(within.data(), count)) {
        if (is_self(candidates[k], i)) continue;
        cell.others.push_back(candidates[k].j);
        cell.images.push_back(code_of(candidates[k].image));
      }
      cell.ends.push_back(static_cast<Index>(cell.others.size()));
    }
    cell.others.shrink_to_fit();
    cell.images.shrink_to_fit();
  }
};

Neighbours::Neighbours(const Dump& dump)
    : dump_(dump), tree_(std::make_unique<Tree>(dump, 0)), spacing_(measure_spacing()) {}

Neighbours::~Neighbours() = default;

void Neighbours::for_each(Index first, Index last, const Reach& reach, Team& team,
                          const std::function<void(Index, std::span<const Near>)>& visit) {
  // Two sets of lists, as found and as it should be, take under a gigabyte.
  constexpr double most_pairs_kept = 80e6;
  const auto visit_cell = [&](const AllLists::Cell& cell) {
    std::vector<Near> near(cell.others.size());
    for (std::size_t k = 0; k < near.size(); ++k)
      near[k] = {cell.others[k], image_of(cell.images[k]), 0};
    for (std::size_t m = 0, begin = 0; m < cell.members.size(); begin = cell.ends[m++]) {
      visit(cell.members[m], std::span(near).subspan(begin, cell.ends[m] - begin));
    }
  };
  for (const std::unique_ptr<AllLists>& kept : kept_) {
    if (!kept || !kept->serves(first, last, reach)) continue;
    return team.for_each(kept->cells.size(), [&](std::size_t k, std::size_t /*worker*/) {
      visit_cell(kept->cells[k]);
    });
  }

  const double drift = 2 * std::abs(reach.lag) * dump_.top_speed;
  std::optional<Tree> lagged;
  if (drift > 0.1 * reach.radius) lagged.emplace(dump_, reach.lag);
  const Tree& tree = lagged ? *lagged : *tree_;
  const double radius = reach.radius + (lagged ? 0 : drift);
  const bool keeps =
      first == 0 && 4 * std::pow(radius / spacing_, dump_.dim) * last < most_pairs_kept;
  auto lists = std::make_unique<AllLists>(AllLists{first, last, reach});
  lists->sort_into_cells(tree, dump_.low, std::max(1.25 * radius, 2.5 * spacing_));
  team.for_each(lists->cells.size(), [&](std::size_t k, std::size_t /*worker*/) {
    lists->search(lists->cells[k], tree, radius);
    visit_cell(lists->cells[k]);
    if (!keeps) lists->cells[k] = {};
  });
  if (keeps) kept_[1] = std::exchange(kept_[0], std::move(lists));
}

}  // namespace sphbench
