#include "solvers/geometry/mesh_shape.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace sphbench {
namespace {

// Of the mesh's size: below the rounding of a file in float, times a few.
constexpr double weld_fraction = 1e-6;
// A sharp corner would otherwise shoot far out.
constexpr double max_corner_travel = 3;
// Of the area. Scans cross themselves in small folds, which hold no particle.
constexpr double tolerated_overlap = 0.01;
// Enough to see that share ten times over.
constexpr std::size_t sampled_faces = 1000;

std::optional<double> crossing(const Triangle& triangle, double y, double z) {
  const auto area_with = [&](const Vec3d& p, const Vec3d& q) {
    return (p.y - y) * (q.z - z) - (p.z - z) * (q.y - y);
  };
  const auto& [a, b, c] = triangle;
  const Vec3d weights{area_with(b, c), area_with(c, a), area_with(a, b)};
  const bool hit = (weights.x > 0 && weights.y > 0 && weights.z > 0) ||
                   (weights.x < 0 && weights.y < 0 && weights.z < 0);
  if (!hit) return std::nullopt;
  return dot(weights, {a.x, b.x, c.x}) / (weights.x + weights.y + weights.z);
}

/// Twice the area, along the normal.
Vec3d area_vector(const Triangle& t) {
  return cross(t[1] - t[0], t[2] - t[0]);
}

/// Those that an odd number of the faces have.
std::set<std::pair<Index, Index>> odd_edges(const std::vector<std::array<Index, 3>>& faces) {
  std::set<std::pair<Index, Index>> edges;
  for (const std::array<Index, 3>& face : faces) {
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [edge, is_new] = edges.insert(std::minmax(face[k], face[(k + 1) % 3]));
      if (!is_new) edges.erase(edge);
    }
  }
  return edges;
}

/// Keeps one of each face, unless that opens the mesh: two parts that touch both need their common
/// face.
void drop_repeated(std::vector<std::array<Index, 3>>& faces) {
  std::set<std::array<Index, 3>> seen;
  std::vector<std::array<Index, 3>> kept;
  std::vector<std::array<Index, 3>> repeated;
  for (const std::array<Index, 3>& face : faces) {
    std::array<Index, 3> sorted = face;
    std::sort(sorted.begin(), sorted.end());
    (seen.insert(sorted).second ? kept : repeated).push_back(face);
  }
  // An open mesh that is saved twice over is open once it is saved once.
  if (odd_edges(repeated).empty() || 2 * kept.size() <= faces.size()) faces = std::move(kept);
}

}  // namespace

std::vector<double> crossings(const Solid& solid, double y, double z) {
  std::vector<double> xs;
  for (const Triangle& triangle : solid.triangles) {
    if (const auto x = crossing(triangle, y, z)) xs.push_back(*x);
  }
  std::sort(xs.begin(), xs.end());
  return xs;
}

std::optional<std::array<Vec3d, 2>> cut_with_plane(const Triangle& triangle) {
  std::array<Vec3d, 2> ends;
  std::size_t found = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3d& a = triangle[k];
    const Vec3d& b = triangle[(k + 1) % 3];
    if ((a.z > 0) == (b.z > 0)) continue;
    ends[found] = a + (a.z / (a.z - b.z)) * (b - a);
    ends[found++].z = 0;
  }
  return found == 2 ? std::optional(ends) : std::nullopt;
}

std::vector<Triangle> in_dimension(const std::vector<Triangle>& triangles, int dim) {
  if (dim == 3) return triangles;
  std::vector<Triangle> segments;
  for (const Triangle& triangle : triangles) {
    if (const auto ends = cut_with_plane(triangle))
      segments.push_back({(*ends)[0], (*ends)[1], (*ends)[1]});
  }
  return segments;
}

Interior::Interior(std::vector<Triangle> triangles)
    : triangles_(std::move(triangles)),
      bounds_(bounds_of(triangles_)),
      bins_across_(std::clamp<std::size_t>(
          static_cast<std::size_t>(std::sqrt(triangles_.size()) / 2), 1, 64)),
      bins_(bins_across_ * bins_across_) {
  for (Index t = 0; t < triangles_.size(); ++t) {
    const Box box = bounds_of({triangles_[t]});
    for (std::size_t z = bin_along(2, box.low.z); z <= bin_along(2, box.high.z); ++z) {
      for (std::size_t y = bin_along(1, box.low.y); y <= bin_along(1, box.high.y); ++y) {
        bins_[z * bins_across_ + y].push_back(t);
      }
    }
  }
}

std::size_t Interior::bin_along(int axis, double coordinate) const {
  const double share = (coordinate - bounds_.low[axis]) / bounds_.size()[axis];
  const auto bins = static_cast<double>(bins_across_);
  return share > 0 ? static_cast<std::size_t>(std::min(share * bins, bins - 1)) : 0;
}

bool Interior::contains(const Vec3d& x) const {
  if (!bounds_.contains(x)) return false;
  const double nudge = 1e-9 * length(bounds_.size());  // Off the edges that triangles share.
  const double y = x.y + nudge;
  const double z = x.z + std::sqrt(2) * nudge;
  bool odd_before = false;
  bool any_after = false;
  for (const Index t : bins_[bin_along(2, z) * bins_across_ + bin_along(1, y)]) {
    if (const auto at = crossing(triangles_[t], y, z)) {
      odd_before = odd_before != (*at < x.x);
      any_after = any_after || *at >= x.x;
    }
  }
  // Behind a lone sheet is not inside it.
  return odd_before && any_after;
}

WeldedMesh::WeldedMesh(const std::vector<Triangle>& triangles, const Vec3d& rise,
                       const PeriodCut& cut)
    : rise_(rise), cut_(cut) {
  const Box box = bounds_of(triangles);
  const double grain = weld_fraction * length(box.size());
  if (!(grain > 0)) return;
  std::map<std::array<long, 3>, Index> known;
  for (const Triangle& triangle : triangles) {
    Face face;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3d at = (triangle[k] - box.low) / grain;
      const auto [vertex, is_new] =
          known.try_emplace({std::lround(at.x), std::lround(at.y), std::lround(at.z)},
                            static_cast<Index>(vertices_.size()));
      if (is_new) vertices_.push_back(triangle[k]);
      face[k] = vertex->second;
    }
    // A sliver between three different corners stays, since it may close a seam.
    if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0]) faces_.push_back(face);
  }
  drop_repeated(faces_);
  const auto has_area = [&](const Face& face) {
    return length(area_vector(corners(face))) > grain * grain;
  };
  if (std::none_of(faces_.begin(), faces_.end(), has_area)) faces_.clear();
  if (cut_.window().any()) close_ends();
  orient();
}

void WeldedMesh::close_ends() {
  std::vector<Face> closed = faces_;
  std::map<std::pair<int, int>, Index> apex_of_end;
  for (const auto& [a, b] : odd_edges(faces_)) {
    for (int axis = 0; axis < 3; ++axis) {
      const int end = cut_.end_at(vertices_[a], axis);
      if (end == 0 || cut_.end_at(vertices_[b], axis) != end) continue;
      const Index apex = apex_of_end.try_emplace({axis, end}, a).first->second;
      if (apex != a && apex != b) closed.push_back({apex, a, b});
      break;
    }
  }
  if (odd_edges(closed).empty()) faces_ = std::move(closed);
}

Triangle WeldedMesh::corners(const Face& face) const {
  return {vertices_[face[0]], vertices_[face[1]], vertices_[face[2]]};
}

bool WeldedMesh::opens_upwards() const {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (const Vec3d& x : vertices_) {
    lowest = std::min(lowest, dot(rise_, x));
    highest = std::max(highest, dot(rise_, x));
  }
  const double middle = (lowest + highest) / 2 + weld_fraction * (highest - lowest);
  const auto is_high = [&](const std::pair<Index, Index>& edge) {
    return std::min(dot(rise_, vertices_[edge.first]), dot(rise_, vertices_[edge.second])) > middle;
  };
  return !rim_.empty() && std::all_of(rim_.begin(), rim_.end(), is_high);
}

double WeldedMesh::lowest_rim(const Vec3d& up, double distance) const {
  const std::vector<Vec3d> x = moved_vertices(distance);
  double lowest = HUGE_VAL;
  for (const auto& [a, b] : rim_) lowest = std::min({lowest, dot(up, x[a]), dot(up, x[b])});
  return lowest;
}

// Within another part, a face has the inside in front of it and not behind.
bool WeldedMesh::has_overlaps() const {
  if (!rim_.empty()) return false;
  const std::vector<Triangle> triangles = offset_by(0);
  const Interior interior(triangles);
  const double step = 10 * weld_fraction * length(bounds_of(triangles).size());
  double sampled = 0;
  double reversed = 0;
  for (std::size_t f = 0; f < triangles.size(); f += triangles.size() / sampled_faces + 1) {
    const Triangle& t = triangles[f];
    const double area = length(area_vector(t));
    for (std::size_t k = 0; k < 3 && area > 0; ++k) {
      const Vec3d x = (t[0] + t[1] + t[2] + 4.0 * t[k]) / 7.0;
      const Vec3d ahead = (step / area) * area_vector(t);
      sampled += area;
      reversed += interior.contains(x + ahead) && !interior.contains(x - ahead) ? area : 0;
    }
  }
  return reversed > tolerated_overlap * sampled;
}

// Interior counts crossings, so one fan closes any number of holes of any shape.
std::vector<Triangle> WeldedMesh::closed_above(double distance) const {
  std::vector<Triangle> triangles = offset_by(distance);
  if (!open_topped_) return triangles;
  const std::vector<Vec3d> x = moved_vertices(distance);
  const Vec3d apex = x[rim_[0].first] + rise_;
  for (const auto& [a, b] : rim_) {
    triangles.push_back({x[a], x[b], x[b] + rise_});
    triangles.push_back({x[a], x[b] + rise_, x[a] + rise_});
    triangles.push_back({x[a] + rise_, x[b] + rise_, apex});
  }
  return triangles;
}

// Winds each connected shell one way, and then turns it to face away from the inside.
void WeldedMesh::orient() {
  std::map<std::pair<Index, Index>, std::vector<Index>> faces_at;
  for (Index f = 0; f < faces_.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k)
      faces_at[std::minmax(faces_[f][k], faces_[f][(k + 1) % 3])].push_back(f);
  }
  for (const auto& [edge, faces] : faces_at) {
    if (faces.size() % 2 == 1) rim_.push_back(edge);
  }
  if (faces_.empty()) return;
  open_topped_ = opens_upwards();

  const Interior interior(closed_above(0));
  const double step = 10 * weld_fraction * length(bounds_of(offset_by(0)).size());
  std::vector<bool> seen(faces_.size());
  for (Index first = 0; first < faces_.size(); ++first) {
    if (seen[first]) continue;
    seen[first] = true;
    std::vector<Index> shell{first};
    double outwards = 0;
    for (std::size_t next = 0; next < shell.size(); ++next) {
      const Face face = faces_[shell[next]];
      for (std::size_t k = 0; k < 3; ++k) {
        const std::vector<Index>& sharing = faces_at[std::minmax(face[k], face[(k + 1) % 3])];
        for (const Index f : sharing) {
          if (seen[f] || sharing.size() != 2) continue;
          Face& other = faces_[f];
          const auto at = static_cast<std::size_t>(std::find(other.begin(), other.end(), face[k]) -
                                                   other.begin());
          if (other[(at + 1) % 3] == face[(k + 1) % 3]) std::swap(other[0], other[1]);
          seen[f] = true;
          shell.push_back(f);
        }
      }
      // The first faces vote, by area.
      const Triangle t = corners(face);
      const double area = length(area_vector(t));
      if (next >= 64 || area == 0) continue;
      const bool faces_in =
          interior.contains((t[0] + t[1] + t[2]) / 3.0 + (step / area) * area_vector(t));
      outwards += faces_in ? -area : area;
    }
    if (outwards >= 0) continue;
    for (const Index f : shell) std::swap(faces_[f][0], faces_[f][1]);
  }
}

// Each vertex goes to the point that best lies on all of its moved faces.
std::vector<Vec3d> WeldedMesh::moved_vertices(double distance) const {
  if (distance == 0) return vertices_;
  std::vector<Mat3d> planes(vertices_.size());
  std::vector<Vec3d> normals(vertices_.size());
  for (const Face& face : faces_) {
    const Triangle t = corners(face);
    const Vec3d area = area_vector(t);
    if (length(area) == 0) continue;
    const Vec3d n = area / length(area);
    for (std::size_t k = 0; k < 3; ++k) {
      const double angle =
          std::atan2(length(area), dot(t[(k + 1) % 3] - t[k], t[(k + 2) % 3] - t[k]));
      planes[face[k]] += angle * outer(n, n);
      normals[face[k]] += angle * n;
    }
  }
  std::vector<Vec3d> moved = vertices_;
  for (std::size_t v = 0; v < moved.size(); ++v) {
    for (int axis = 0; axis < 3; ++axis) {
      if (cut_.end_at(vertices_[v], axis) == 0) continue;
      // It moves only within the end, where the next period goes on.
      for (int k = 0; k < 3; ++k) planes[v][axis][k] = planes[v][k][axis] = 0;
      normals[v][axis] = 0;
    }
    const Vec3d shift = inverse(planes[v] + Mat3d::diagonal(1e-3)) * normals[v];
    moved[v] += distance * std::min(1.0, max_corner_travel / length(shift)) * shift;
  }
  return moved;
}

std::vector<Triangle> WeldedMesh::offset_by(double distance) const {
  const std::vector<Vec3d> x = moved_vertices(distance);
  std::vector<Triangle> triangles;
  triangles.reserve(faces_.size());
  for (const Face& face : faces_) triangles.push_back({x[face[0]], x[face[1]], x[face[2]]});
  return triangles;
}

double WeldedMesh::room_for(double distance) const {
  // From a point on the rim, the missing lid would add next to no volume.
  const Vec3d apex = vertices_[rim_.empty() ? 0 : rim_[0].first];
  for (int attempt = 0; attempt < 8; ++attempt, distance /= 2) {
    const std::vector<Triangle> moved = offset_by(distance);
    double area = 0;
    double flipped = 0;
    double volume = 0;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      const Vec3d before = area_vector(corners(faces_[f]));
      area += length(before);
      flipped += dot(before, area_vector(moved[f])) < 0 ? length(before) : 0;
      volume += dot(moved[f][0] - apex, area_vector(moved[f]));
    }
    // Small faces at sharp features always flip, and do no harm.
    if (volume > 0 && flipped < area / 4) return distance;
  }
  return 0;
}

}  // namespace sphbench
