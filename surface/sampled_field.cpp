#include "surface/sampled_field.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <tuple>

#include "kernels/base/errors.hpp"
#include "surface/guarded_loop.hpp"

namespace sphbench::surface {
namespace {

// The cell list's limit at the usual support. A double still resolves a millionth of a spacing.
constexpr double max_spacings_from_origin = 2e9;
// A block with values, and its entries in the lists and tables.
constexpr double bytes_per_node = 2, bytes_per_block = 400;
constexpr auto block_width = static_cast<float>(SampledField::block_spacings);

template <class Visit>
void for_each_between(const Vec3<int>& low, const Vec3<int>& high, const Visit& visit) {
  for (int z = low.z; z <= high.z; ++z) {
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) visit(Vec3<int>{x, y, z});
    }
  }
}

}  // namespace

/// The particles, grouped by the block that they lie in.
struct SampledField::Bins {
  BlockIndex index;
  std::vector<BlockCoord> coord;
  std::vector<Index> first;
  /// In spacings from the block's first node.
  std::vector<Vec3<float>> offset;

  std::span<const Vec3<float>> particles(std::size_t bin) const {
    return {offset.data() + first[bin], offset.data() + first[bin + 1]};
  }
};

struct SampledField::Workspace {
  /// The particles that reach a block, and those that reach one layer of it.
  std::vector<Vec3<float>> near, in_layer;
  Row row;
  std::vector<Value> values;
};

std::size_t SampledField::Hash::operator()(const BlockCoord& coord) const {
  const Vec3<std::uint64_t> c = coord.as<std::uint64_t>();
  return (c.z * 0x9E3779B97F4A7C15ULL + c.y) * 0xC2B2AE3D27D4EB4FULL + c.x;
}

SampledField::SampledField(const VectorField<double>& position, const Conventions& conventions,
                           const MeshOptions& options, Team& team)
    : flat_(conventions.dim == 2),
      spacing_(conventions.spacing),
      cell_(1 / static_cast<float>(options.resolution)),
      resolution_(options.resolution),
      nodes_{block_spacings * resolution_, block_spacings * resolution_,
             flat_ ? 4 : block_spacings * resolution_} {
  const Bins bins = bin(position);
  create_blocks(bins);
  // The function's slope is about 1 at most, so the node after a crossing stays below this.
  const ImplicitFunction function(options.form, conventions.dim, 1.25F * cell_);
  std::vector<Workspace> workspaces(team.size());
  for_each_guarded(team, blocks_.size(), [&](std::size_t block, std::size_t worker) {
    gather(blocks_[block], bins, workspaces[worker]);
    sample(blocks_[block], function, workspaces[worker]);
  });
}

SampledField::Bins SampledField::bin(const VectorField<double>& position) const {
  Bins bins;
  std::vector<Index> bin_of(position.size());
  std::vector<Vec3<float>> offset(position.size());
  for (std::size_t i = 0; i < position.size(); ++i) {
    BlockCoord coord;
    for (int axis = 0; axis < (flat_ ? 2 : 3); ++axis) {
      const double x = position[i][axis] / spacing_;
      if (!(std::abs(x) <= max_spacings_from_origin)) {
        throw ParticleError(i, std::isfinite(position[i][axis])
                                   ? "the position is more than 2e9 spacings from the origin"
                                   : "the position is not a finite number");
      }
      coord[axis] = static_cast<std::int64_t>(std::floor(x / block_spacings));
      offset[i][axis] = static_cast<float>(x - static_cast<double>(coord[axis] * block_spacings));
    }
    const auto [entry, is_new] = bins.index.try_emplace(coord, bins.coord.size());
    if (is_new) bins.coord.push_back(coord);
    bin_of[i] = entry->second;
  }
  bins.first.resize(bins.coord.size() + 1);
  for (const Index bin : bin_of) ++bins.first[bin];
  std::partial_sum(bins.first.begin(), bins.first.end(), bins.first.begin());
  bins.offset.resize(position.size());
  for (std::size_t i = position.size(); i-- > 0;) bins.offset[--bins.first[bin_of[i]]] = offset[i];
  return bins;
}

void SampledField::create_blocks(const Bins& bins) {
  const double block_bytes = bytes_per_block + bytes_per_node * nodes_.x * nodes_.y * nodes_.z;
  const auto room =
      static_cast<std::size_t>(static_cast<double>(usable_memory_bytes()) / block_bytes);
  const float reach = influence_radius + cell_;
  // In the order of space, so that consecutive blocks look up the same neighbours.
  std::vector<Index> order(bins.coord.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index first, Index second) {
    const BlockCoord& a = bins.coord[first];
    const BlockCoord& b = bins.coord[second];
    return std::tie(a.z, a.y, a.x) < std::tie(b.z, b.y, b.x);
  });
  for (const Index bin : order) {
    Vec3<int> low;
    Vec3<int> high;
    for (const Vec3<float>& offset : bins.particles(bin)) {
      for (int axis = 0; axis < (flat_ ? 2 : 3); ++axis) {
        if (offset[axis] - reach < 0) low[axis] = -1;
        if (offset[axis] + reach >= block_width) high[axis] = 1;
      }
    }
    for_each_between(low, high, [&](const Vec3<int>& step) {
      const BlockCoord coord = bins.coord[bin] + step.as<std::int64_t>();
      if (index_.try_emplace(coord, blocks_.size()).second) blocks_.push_back({coord});
    });
    if (blocks_.size() > room) {
      throw InputError("at " + std::to_string(resolution_) +
                       " cells to a spacing, the grid needs " + "more than the " +
                       std::to_string(usable_memory_bytes() >> 20) +
                       " MiB of memory; lower the resolution, or check the radius");
    }
  }
}

void SampledField::gather(const Block& block, const Bins& bins, Workspace& work) const {
  const float half = (block_width - cell_) / 2;
  const auto gap = [half](float x) { return std::max(std::abs(x - half) - half, 0.0F); };
  const int layers = flat_ ? 0 : 1;
  std::size_t count = 0;
  for_each_between({-1, -1, -layers}, {1, 1, layers}, [&](const Vec3<int>& step) {
    const auto entry = bins.index.find(block.coord + step.as<std::int64_t>());
    if (entry == bins.index.end()) return;
    work.near.resize(count + bins.particles(entry->second).size());
    for (const Vec3<float>& offset : bins.particles(entry->second)) {
      const Vec3<float> x = offset + block_width * step.as<float>();
      const Vec3<float> gaps{gap(x.x), gap(x.y), gap(x.z)};
      work.near[count] = x;
      count += dot(gaps, gaps) < influence_radius * influence_radius ? 1 : 0;
    }
  });
  work.near.resize(count);
}

void SampledField::sample(Block& block, const ImplicitFunction& function, Workspace& work) const {
  const float scale = outside / std::max(function.ceiling(), -function.floor());
  const auto quantised = [&](float phi) {
    if (phi >= function.ceiling()) return outside;
    const auto size = static_cast<Value>(std::max(std::abs(phi) * scale, 1.0F));
    return phi < 0 ? static_cast<Value>(-size) : size;
  };
  const std::ptrdiff_t layer_size = nodes_.x * nodes_.y;
  work.values.assign(static_cast<std::size_t>(layer_size * nodes_.z), outside);
  Value* value = work.values.data() + (flat_ ? layer_size : 0);
  work.in_layer.resize(work.near.size());
  for (int k = 0; k < (flat_ ? 1 : nodes_.z); ++k) {
    const float z = cell_ * static_cast<float>(k);
    std::size_t count = 0;
    for (const Vec3<float>& x : work.near) {
      work.in_layer[count] = x;
      count += std::abs(x.z - z) < influence_radius ? 1 : 0;
    }
    for (int j = 0; j < nodes_.y; ++j, value += nodes_.x) {
      if (count == 0) continue;
      work.row.select({work.in_layer.data(), count}, cell_ * static_cast<float>(j), z);
      for (int i = 0; i < nodes_.x && !work.row.empty(); ++i) {
        value[i] = quantised(function(work.row, cell_ * static_cast<float>(i)));
      }
    }
  }
  if (flat_) std::copy_n(value - layer_size, layer_size, value);
  block.uniform = work.values[0];
  const auto differs = [&](Value other) { return other != block.uniform; };
  if (std::any_of(work.values.begin(), work.values.end(), differs)) block.values = work.values;
}

const SampledField::Block* SampledField::find(const BlockCoord& coord) const {
  const auto entry = index_.find(coord);
  return entry == index_.end() ? nullptr : &blocks_[entry->second];
}

Vec3d SampledField::position_of(const Block& block, const Vec3d& cells) const {
  Vec3d x = double{block_spacings} * block.coord.as<double>() + cells / resolution_;
  if (flat_) x.z = cells.z - 1.5;
  return spacing_ * x;
}

}  // namespace sphbench::surface
