#include "solvers/geometry/nearest_point.hpp"

#include <algorithm>
#include <cmath>

namespace sphbench {
namespace {

constexpr std::size_t faces_in_leaf = 2;

double squared_distance(const Box& box, const Vec3d& x) {
  const Vec3d nearest{std::clamp(x.x, box.low.x, box.high.x),
                      std::clamp(x.y, box.low.y, box.high.y),
                      std::clamp(x.z, box.low.z, box.high.z)};
  return dot(x - nearest, x - nearest);
}

struct NearestSoFar {
  Vec3d x;
  Vec3d point{};
  double square = HUGE_VAL;

  void offer(const Vec3d& other) {
    if (dot(other - x, other - x) >= square) return;
    point = other;
    square = dot(other - x, other - x);
  }
  void offer_segment(const Vec3d& a, const Vec3d& b) {
    const double span = dot(b - a, b - a);
    offer(span > 0 ? a + std::clamp(dot(x - a, b - a) / span, 0.0, 1.0) * (b - a) : a);
  }
  void offer_face(const Triangle& t) {
    const Vec3d normal = cross(t[1] - t[0], t[2] - t[0]);
    const double scale = dot(normal, normal);
    const double height = dot(x - t[0], normal);
    if (scale > 0 && height * height >= square * scale) return;
    bool is_above_face = true;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3d& next = t[(k + 1) % 3];
      if (dot(cross(next - t[k], x - t[k]), normal) > 0) continue;
      is_above_face = false;
      offer_segment(t[k], next);
    }
    if (is_above_face) offer(x - (height / scale) * normal);
  }
};

}  // namespace

NearestPoint::NearestPoint(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  struct Task {
    std::size_t begin, end;
    std::optional<std::size_t> second_of;
  };
  const auto middle_of = [](const Triangle& t) { return t[0] + t[1] + t[2]; };
  std::vector<Task> tasks;
  if (!empty()) tasks.push_back({0, triangles_.size(), {}});
  while (!tasks.empty()) {
    const auto [begin, end, second_of] = tasks.back();
    tasks.pop_back();
    Box box{triangles_[begin][0], triangles_[begin][0]};
    Box middles{middle_of(triangles_[begin]), middle_of(triangles_[begin])};
    for (std::size_t t = begin; t < end; ++t) {
      for (const Vec3d& corner : triangles_[t]) box.include(corner);
      middles.include(middle_of(triangles_[t]));
    }
    if (second_of) nodes_[*second_of].second_child = nodes_.size();
    nodes_.push_back({box, begin, end});
    if (end - begin <= faces_in_leaf) continue;
    int axis = 0;
    for (const int other : {1, 2})
      axis = middles.size()[other] > middles.size()[axis] ? other : axis;
    const std::size_t half = (begin + end) / 2;
    std::nth_element(&triangles_[begin], &triangles_[half], triangles_.data() + end,
                     [&](const Triangle& a, const Triangle& b) {
                       return middle_of(a)[axis] < middle_of(b)[axis];
                     });
    tasks.push_back({half, end, nodes_.size() - 1});
    tasks.push_back({begin, half, {}});
  }
}

Vec3d NearestPoint::to(const Vec3d& x) const {
  struct Visit {
    std::size_t node;
    double square;
  };
  NearestSoFar nearest{x};
  std::array<Visit, 64> waiting;  // One for each level of the tree.
  waiting[0] = {0, 0};
  for (std::size_t count = 1; count > 0;) {
    const Visit visit = waiting[--count];
    if (visit.square >= nearest.square) continue;
    const Node& node = nodes_[visit.node];
    if (node.second_child == 0) {
      for (std::size_t t = node.begin; t < node.end; ++t) nearest.offer_face(triangles_[t]);
      continue;
    }
    const Visit first{visit.node + 1, squared_distance(nodes_[visit.node + 1].box, x)};
    const Visit second{node.second_child, squared_distance(nodes_[node.second_child].box, x)};
    waiting[count++] = first.square < second.square ? second : first;
    waiting[count++] = first.square < second.square ? first : second;
  }
  return nearest.point;
}

}  // namespace sphbench
