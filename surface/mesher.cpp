#include "surface/mesher.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "kernels/base/errors.hpp"
#include "surface/cube_cases.hpp"
#include "surface/guarded_loop.hpp"

namespace sphbench::surface {
namespace {

using Block = SampledField::Block;
using Node = Vec3<int>;

static_assert(SampledField::block_spacings * MeshOptions::max_resolution < 64,
              "a row of nodes must fit in the bits of one word");

Node corner_offset(int corner) {
  return {corner & 1, corner >> 1 & 1, corner >> 2};
}

/// The nodes that can be inside, counted from zero: those of a box, and the next one beyond it.
struct NodeRange {
  NodeRange(const Period& box, double cell) {
    for (int axis = 0; axis < 3; ++axis) {
      first[axis] = box.wraps(axis) ? std::floor(box.low[axis] / cell) : -HUGE_VAL;
      last[axis] =
          box.wraps(axis) ? std::ceil((box.low[axis] + box.length[axis]) / cell) : HUGE_VAL;
    }
  }

  bool contains(const Vec3d& node) const {
    return node.x >= first.x && node.x <= last.x && node.y >= first.y && node.y <= last.y &&
           node.z >= first.z && node.z <= last.z;
  }

  Vec3d first, last;
};

/// A block's nodes, and the first layer of the next block along each axis: the corners of its
/// cubes.
class Corners {
 public:
  Corners(const SampledField& field, const NodeRange& range)
      : field_(field),
        range_(range),
        n_(field.nodes()),
        values_(static_cast<std::size_t>((n_.x + 1) * (n_.y + 1) * (n_.z + 1))) {}

  /// False if the surface cannot pass through the block's cubes.
  bool load(const Block& block) {
    bool is_uniform = true;
    for (int corner = 0; corner < 8; ++corner) {
      const Block* other = field_.find(block.coord + corner_offset(corner).as<std::int64_t>());
      owners_[static_cast<std::size_t>(corner)] = other;
      is_uniform = is_uniform &&
                   (other == nullptr || (other->values.empty() && other->uniform == block.uniform));
    }
    const Vec3d first = each_times(block.coord.as<double>(), n_.as<double>());
    const bool is_whole = range_.contains(first) && range_.contains(first + n_.as<double>());
    if (is_uniform && (is_whole || block.uniform > 0)) return false;
    SampledField::Value* value = values_.data();
    for (int z = 0; z <= n_.z; ++z) {
      for (int y = 0; y <= n_.y; ++y) {
        value = copy_nodes({0, y, z}, n_.x, value);
        value = copy_nodes({n_.x, y, z}, 1, value);
      }
    }
    if (!is_whole) empty_beyond_range(first);
    return true;
  }

  int operator[](const Node& node) const {
    const int index = (node.z * (n_.y + 1) + node.y) * (n_.x + 1) + node.x;
    return values_[static_cast<std::size_t>(index)];
  }

  /// The block that owns a node, and the node's index there.
  std::pair<const Block*, Index> locate(const Node& node) const {
    const Node beyond{node.x == n_.x, node.y == n_.y, node.z == n_.z};
    const Node own{beyond.x != 0 ? 0 : node.x, beyond.y != 0 ? 0 : node.y,
                   beyond.z != 0 ? 0 : node.z};
    const int corner = beyond.x + 2 * beyond.y + 4 * beyond.z;
    return {owners_[static_cast<std::size_t>(corner)], (own.z * n_.y + own.y) * n_.x + own.x};
  }

  /// Calls visit(node, inside) for each cube that the surface cuts, in the order of its first node.
  template <class Visit>
  void for_each_cut_cube(const Visit& visit) const {
    // A bit for each node of a row along x.
    const auto inside_in_row = [&](int y, int z) {
      std::uint64_t bits = 0;
      for (int x = 0; x <= n_.x; ++x) bits |= std::uint64_t{(*this)[{x, y, z}] < 0} << x;
      return bits;
    };
    for (int z = 0; z < n_.z; ++z) {
      std::array<std::uint64_t, 4> rows{0, inside_in_row(0, z), 0, inside_in_row(0, z + 1)};
      for (int y = 0; y < n_.y; ++y) {
        rows = {rows[1], inside_in_row(y + 1, z), rows[3], inside_in_row(y + 1, z + 1)};
        if ((rows[0] | rows[1] | rows[2] | rows[3]) == 0) continue;
        for (int x = 0; x < n_.x; ++x) {
          unsigned inside = 0;
          for (std::size_t row = 0; row < rows.size(); ++row) {
            inside |= static_cast<unsigned>(rows[row] >> x & 3) << 2 * row;
          }
          if (inside != 0 && inside != 255) visit(Node{x, y, z}, inside);
        }
      }
    }
  }

 private:
  void empty_beyond_range(const Vec3d& first) {
    SampledField::Value* value = values_.data();
    for (int z = 0; z <= n_.z; ++z) {
      for (int y = 0; y <= n_.y; ++y) {
        for (int x = 0; x <= n_.x; ++x, ++value) {
          if (!range_.contains(first + Node{x, y, z}.as<double>())) *value = SampledField::outside;
        }
      }
    }
  }

  /// Along x, within one block.
  SampledField::Value* copy_nodes(const Node& first, int count, SampledField::Value* to) const {
    const auto [block, index] = locate(first);
    if (block == nullptr) return std::fill_n(to, count, SampledField::outside);
    if (block->values.empty()) return std::fill_n(to, count, block->uniform);
    return std::copy_n(&block->values[index], count, to);
  }

  const SampledField& field_;
  NodeRange range_;
  Node n_;
  std::vector<SampledField::Value> values_;
  std::array<const Block*, 8> owners_{};
};

/// A block's part of the mesh. It has a vertex on each cut edge that starts at one of its nodes.
struct Part {
  /// Three times the node's index, plus the axis; ascending.
  std::vector<Index> cut_edges;
  std::size_t triangles = 0, first_vertex = 0, first_triangle = 0;
};

class Mesher {
 public:
  Mesher(const SampledField& field, const NodeRange& range, Team& team)
      : field_(field),
        team_(team),
        corners_(team.size(), Corners(field, range)),
        parts_(field.blocks().size()) {}

  Mesh run() {
    for_each_guarded(team_, parts_.size(), [&](std::size_t block, std::size_t worker) {
      if (corners_[worker].load(field_.blocks()[block])) count(corners_[worker], parts_[block]);
    });
    Mesh mesh = allocate();
    team_.for_each(parts_.size(), [&](std::size_t block, std::size_t worker) {
      if (parts_[block].triangles == 0) return;
      corners_[worker].load(field_.blocks()[block]);
      fill(corners_[worker], block, mesh);
    });
    return mesh;
  }

 private:
  static bool is_cut(unsigned inside, int axis) {
    return ((inside ^ inside >> (1 << axis)) & 1) != 0;
  }

  void count(const Corners& corners, Part& part) const {
    corners.for_each_cut_cube([&](const Node& node, unsigned inside) {
      part.triangles += cases_[inside].size();
      for (int axis = 0; axis < 3; ++axis) {
        if (!is_cut(inside, axis)) continue;
        part.cut_edges.push_back(3 * corners.locate(node).second + static_cast<Index>(axis));
      }
    });
  }

  Mesh allocate() {
    std::size_t vertices = 0;
    std::size_t triangles = 0;
    for (Part& part : parts_) {
      part.first_vertex = std::exchange(vertices, vertices + part.cut_edges.size());
      part.first_triangle = std::exchange(triangles, triangles + part.triangles);
    }
    // Measuring and drawing a mesh take as much memory again.
    const std::size_t bytes = 2 * (vertices * sizeof(Vec3d) + triangles * 3 * sizeof(Index));
    if (bytes > usable_memory_bytes() || triangles > std::numeric_limits<std::int32_t>::max()) {
      throw InputError("a mesh of " + std::to_string(triangles) +
                       " triangles does not fit in memory; lower the resolution");
    }
    Mesh mesh;
    mesh.vertices.resize(vertices);
    mesh.triangles.resize(triangles);
    return mesh;
  }

  Vec3d crossing(const Corners& corners, const Node& node, int axis) const {
    const double here = corners[node];
    const double next = corners[node + corner_offset(1 << axis)];
    Vec3d cells = node.as<double>();
    // A slab's faces pass through its inside nodes, which makes its sides upright.
    const bool is_slab_face = field_.is_flat() && axis == 2;
    cells[axis] += is_slab_face ? (here < 0 ? 0 : 1) : here / (here - next);
    return cells;
  }

  Index vertex_on(const Corners& corners, const Node& cube, const CubeEdge& edge) const {
    const auto [block, node] = corners.locate(cube + corner_offset(edge.corner));
    const Part& part = parts_[static_cast<std::size_t>(block - field_.blocks().data())];
    const auto place = std::lower_bound(part.cut_edges.begin(), part.cut_edges.end(),
                                        3 * node + static_cast<Index>(edge.axis));
    return static_cast<Index>(part.first_vertex) +
           static_cast<Index>(place - part.cut_edges.begin());
  }

  void fill(const Corners& corners, std::size_t block, Mesh& mesh) const {
    std::size_t vertex = parts_[block].first_vertex;
    std::size_t triangle = parts_[block].first_triangle;
    corners.for_each_cut_cube([&](const Node& node, unsigned inside) {
      for (int axis = 0; axis < 3; ++axis) {
        if (!is_cut(inside, axis)) continue;
        mesh.vertices[vertex++] =
            field_.position_of(field_.blocks()[block], crossing(corners, node, axis));
      }
      for (const auto& [a, b, c] : cases_[inside]) {
        mesh.triangles[triangle++] = {vertex_on(corners, node, a), vertex_on(corners, node, b),
                                      vertex_on(corners, node, c)};
      }
    });
  }

  const SampledField& field_;
  Team& team_;
  const std::array<std::vector<CubeTriangle>, 256>& cases_ = cube_cases();
  std::vector<Corners> corners_;
  std::vector<Part> parts_;
};

}  // namespace

Mesh mesh_of(const VectorField<double>& position, const Conventions& conventions, Team& team,
             const MeshOptions& options, const Period& cut_to) {
  const SampledField field(position, conventions, options, team);
  Mesh mesh =
      Mesher(field, NodeRange(cut_to, conventions.spacing / options.resolution), team).run();
  // The faces that close the cut lie up to two cells beyond it.
  for (int axis = 0; axis < 3; ++axis) {
    if (!cut_to.wraps(axis)) continue;
    for (Vec3d& x : mesh.vertices)
      x[axis] = std::clamp(x[axis], cut_to.low[axis], cut_to.low[axis] + cut_to.length[axis]);
  }
  if (field.is_flat()) mesh.thickness = conventions.spacing;
  return mesh;
}

}  // namespace sphbench::surface
