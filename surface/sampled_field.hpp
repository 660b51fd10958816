#pragma once

// The implicit function on a sparse grid.

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/conventions.hpp"
#include "kernels/threads/team.hpp"
#include "surface/implicit.hpp"

namespace sphbench::surface {

struct MeshOptions {
  /// Past 8 the triangles are far smaller than anything that the smooth function can show.
  static constexpr int max_resolution = 8;

  /// Grid cells to a particle spacing.
  int resolution = 2;
  Form form = Form::corrected;
};

using BlockCoord = Vec3<std::int64_t>;

/// Blocks of grid nodes. They exist only near particles, and hold values only near the surface.
/// Every node next to one that is inside lies in some block.
///
/// A 2D field has four layers: the plane twice, one spacing apart, between two that are outside.
class SampledField {
 public:
  /// Negative inside and never zero, so that no vertex falls on a node.
  using Value = std::int16_t;
  static constexpr Value outside = 32767;
  /// More than the influence radius and one cell, so only adjacent blocks affect each other.
  static constexpr int block_spacings = 4;

  struct Block {
    BlockCoord coord;
    /// With x running fastest; empty if all nodes have the value `uniform`.
    std::vector<Value> values{};
    Value uniform = outside;
  };

  /// Throws ParticleError for a position that is not finite or absurdly far, and InputError if the
  /// blocks would not fit in memory.
  SampledField(const VectorField<double>& position, const Conventions& conventions,
               const MeshOptions& options, Team& team);

  bool is_flat() const { return flat_; }
  /// The nodes of a block along each axis.
  Vec3<int> nodes() const { return nodes_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  /// Null where there is none.
  const Block* find(const BlockCoord& coord) const;
  /// Of a point that is given in cells from the block's first node.
  Vec3d position_of(const Block& block, const Vec3d& cells) const;

 private:
  struct Hash {
    std::size_t operator()(const BlockCoord& coord) const;
  };
  using BlockIndex = std::unordered_map<BlockCoord, Index, Hash>;
  struct Bins;
  struct Workspace;

  Bins bin(const VectorField<double>& position) const;
  void create_blocks(const Bins& bins);
  void gather(const Block& block, const Bins& bins, Workspace& work) const;
  void sample(Block& block, const ImplicitFunction& function, Workspace& work) const;

  bool flat_;
  double spacing_;
  /// In spacings.
  float cell_;
  int resolution_;
  Vec3<int> nodes_;
  std::vector<Block> blocks_;
  BlockIndex index_;
};

}  // namespace sphbench::surface
