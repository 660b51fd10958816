#pragma once

#include <span>
#include <vector>

#include "kernels/base/field.hpp"

namespace sphbench::surface {

/// Points on a surface, and which of them see each other.
struct Points {
  Field<Vec3d> position;
  /// Of unit length and outward; zero for an isolated particle.
  Field<Vec3<float>> normal;

  /// Points closer than this are neighbours.
  double radius = 0;
  /// Point i has neighbours[first_neighbour[i]] up to neighbours[first_neighbour[i + 1]].
  std::vector<std::size_t> first_neighbour{0};
  Field<Index> neighbours;

  std::size_t size() const { return position.size(); }
  std::span<const Index> neighbours_of(std::size_t i) const {
    return {neighbours.data() + first_neighbour[i], neighbours.data() + first_neighbour[i + 1]};
  }
};

}  // namespace sphbench::surface
