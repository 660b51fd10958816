// Ear clipping. The mesh libraries split a polygon as if it were convex, or only in floats.

#include <algorithm>

#include "io/meshes/mesh.hpp"

namespace sphbench {
namespace {

class Polygon {
 public:
  explicit Polygon(std::vector<Vec3d> corners) : corners_(std::move(corners)) {
    for (std::size_t k = 2; k < corners_.size(); ++k)
      normal_ += cross(corners_[k - 1] - corners_[0], corners_[k] - corners_[0]);
  }

  std::size_t size() const { return corners_.size(); }
  /// The triangle that a corner makes with its neighbours.
  Triangle tip(std::size_t k) const {
    return {corners_[(k + size() - 1) % size()], corners_[k], corners_[(k + 1) % size()]};
  }
  void remove(std::size_t k) { corners_.erase(corners_.begin() + static_cast<std::ptrdiff_t>(k)); }

  /// Whether cutting off that triangle leaves the rest whole.
  bool is_ear(std::size_t k) const {
    const Triangle t = tip(k);
    const auto is_in_the_way = [&](const Vec3d& x) {
      return std::find(t.begin(), t.end(), x) == t.end() && turn(t[0], t[1], x) >= 0 &&
             turn(t[1], t[2], x) >= 0 && turn(t[2], t[0], x) >= 0;
    };
    return turn(t[0], t[1], t[2]) > 0 &&
           std::none_of(corners_.begin(), corners_.end(), is_in_the_way);
  }

 private:
  /// Positive if a, b and c go round as the polygon does.
  double turn(const Vec3d& a, const Vec3d& b, const Vec3d& c) const {
    return dot(normal_, cross(b - a, c - a));
  }

  std::vector<Vec3d> corners_;
  Vec3d normal_;
};

void split_quad(const std::vector<Vec3d>& x, std::vector<Triangle>& triangles) {
  const Polygon quad(x);
  const bool first_fits = quad.is_ear(1) && quad.is_ear(3);
  const bool second_fits = quad.is_ear(0) && quad.is_ear(2);
  const bool first_is_shorter = length(x[2] - x[0]) < length(x[3] - x[1]);
  if (first_fits != second_fits ? first_fits : first_is_shorter) {
    triangles.insert(triangles.end(), {{x[0], x[1], x[2]}, {x[0], x[2], x[3]}});
  } else {
    triangles.insert(triangles.end(), {{x[0], x[1], x[3]}, {x[1], x[2], x[3]}});
  }
}

}  // namespace

void split_polygon(std::vector<Vec3d> corners, std::vector<Triangle>& triangles) {
  if (corners.size() < 3) return;
  if (corners.size() == 4) return split_quad(corners, triangles);
  Polygon polygon(std::move(corners));
  bool has_ears = true;
  for (std::size_t k = 1; polygon.size() > 3; k %= polygon.size()) {
    // One that crosses itself, or has no area, may have none. Any cut then keeps the mesh closed.
    for (std::size_t tried = 0; has_ears && !polygon.is_ear(k); k = (k + 1) % polygon.size())
      has_ears = ++tried < polygon.size();
    triangles.push_back(polygon.tip(k));
    polygon.remove(k);
  }
  triangles.push_back(polygon.tip(1));
}

}  // namespace sphbench
