#include "surface/cube_cases.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace sphbench::surface {
namespace {

using Loop = std::vector<CubeEdge>;

struct Segment {
  CubeEdge from, to;
};

CubeEdge edge_between(int a, int b) {
  return {std::min(a, b), std::countr_zero(static_cast<unsigned>(a ^ b))};
}

/// The rule: going round a face, each run of inside corners is cut off by a segment of its own.
std::vector<Segment> segments_of(unsigned inside) {
  std::vector<Segment> segments;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {0, 1}) {
      const int base = side << axis;
      const int u = 1 << (axis + 2 - side) % 3;
      const int v = 1 << (axis + 1 + side) % 3;
      const std::array anticlockwise{base, base + u, base + u + v, base + v};
      const auto corner = [&](std::size_t k) { return anticlockwise[k % 4]; };
      const auto is_inside = [&](std::size_t k) { return (inside >> corner(k) & 1U) != 0; };
      for (std::size_t before = 0; before < 4; ++before) {
        if (is_inside(before) || !is_inside(before + 1)) continue;
        std::size_t last = before + 1;
        while (is_inside(last + 1)) ++last;
        segments.push_back({edge_between(corner(before), corner(before + 1)),
                            edge_between(corner(last), corner(last + 1))});
      }
    }
  }
  return segments;
}

Loop take_loop(std::vector<Segment>& segments) {
  Loop loop;
  for (auto next = segments.begin(); next != segments.end();) {
    const Segment segment = *next;
    loop.push_back(segment.from);
    segments.erase(next);
    next = std::find_if(segments.begin(), segments.end(),
                        [&](const Segment& other) { return other.from == segment.to; });
  }
  return loop;
}

bool share_a_face(const CubeEdge& a, const CubeEdge& b) {
  const int fixed_axes = 7 & ~(1 << a.axis) & ~(1 << b.axis);
  return (~(a.corner ^ b.corner) & fixed_axes) != 0;
}

/// From a vertex whose diagonals all pass through the cube's interior.
void add_fan(Loop loop, std::vector<CubeTriangle>& triangles) {
  for (std::size_t turn = 0; turn < loop.size(); ++turn) {
    const auto is_in_face = [&](const CubeEdge& other) { return share_a_face(loop[0], other); };
    if (std::none_of(loop.begin() + 2, loop.end() - 1, is_in_face)) {
      for (std::size_t k = 2; k < loop.size(); ++k) {
        triangles.push_back({loop[0], loop[k - 1], loop[k]});
      }
      return;
    }
    std::rotate(loop.begin(), loop.begin() + 1, loop.end());
  }
  throw std::logic_error("a loop in a cube has no fan");
}

}  // namespace

const std::array<std::vector<CubeTriangle>, 256>& cube_cases() {
  static const auto cases = [] {
    std::array<std::vector<CubeTriangle>, 256> triangles;
    for (unsigned inside = 0; inside < triangles.size(); ++inside) {
      std::vector<Segment> segments = segments_of(inside);
      while (!segments.empty()) add_fan(take_loop(segments), triangles[inside]);
    }
    return triangles;
  }();
  return cases;
}

}  // namespace sphbench::surface
