#pragma once

#include <vector>

#include "solvers/geometry/solid.hpp"

namespace sphbench {

/// Finds the nearest point of a surface, through a tree of bounding boxes. A triangle with two
/// equal corners is a segment.
class NearestPoint {
 public:
  NearestPoint() = default;
  explicit NearestPoint(std::vector<Triangle> triangles);

  bool empty() const { return triangles_.empty(); }
  /// The surface must not be empty.
  Vec3d to(const Vec3d& x) const;

 private:
  /// The first child of a node that has any comes right after it.
  struct Node {
    Box box;
    std::size_t begin, end;
    std::size_t second_child = 0;
  };

  std::vector<Triangle> triangles_;
  std::vector<Node> nodes_;
};

}  // namespace sphbench
