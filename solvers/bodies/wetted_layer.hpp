#pragma once

#include <algorithm>
#include <vector>

#include "solvers/bodies/spatial.hpp"
#include "solvers/state/fluid.hpp"

namespace sphbench {

/// A fluid particle within reach of a body.
struct Wetted {
  Index particle;
  /// Its sum of psi grad W over that body, and the moment of that about the body's centre.
  SpatialVector gradient;
  /// From the body's centre.
  Vec3d arm;
};

/// The fluid that touches one body. Each rank has its own part.
class WettedLayer {
 public:
  /// Takes the particles at which `gradient` is not zero, and leaves it zero. Follows a search.
  template <class Real>
  void find(Fluid<Real>& fluid, VectorField<Real>& gradient, const Vec3d& centre) {
    ranks_ = &fluid.ranks;
    own_.clear();
    tiles_.clear();
    for (const Tile& tile : fluid.lineup().tiles) {
      const auto begin = static_cast<Index>(own_.size());
      for (Index i = tile.begin; i < tile.end; ++i) {
        if (gradient[i] == Vec3<Real>{}) continue;
        const Vec3d linear = gradient[i].template as<double>();
        const Vec3d arm =
            fluid.period.image_near(centre, fluid.position[i].template as<double>()) - centre;
        own_.push_back({i, {linear, cross(arm, linear)}, arm});
        gradient.set(i, {});
      }
      if (own_.size() > begin)
        tiles_.push_back({tile.coord, begin, static_cast<Index>(own_.size())});
    }
    is_dry_ = !ranks_->any(!own_.empty());
  }

  const std::vector<Wetted>& own() const { return own_; }
  /// On all ranks.
  bool is_dry() const { return is_dry_; }
  Communicator& ranks() const { return *ranks_; }

  /// Of what add(sum, wetted) adds, on all ranks. Each tile is summed alone, and then the tiles in
  /// their order, so the rounding does not depend on who owns them.
  template <class Sum, class Add>
  Sum sum(const Add& add) const {
    struct OfTile {
      TileCoord coord;
      Sum sum;
    };
    Sum total{};
    if (is_dry_) return total;
    std::vector<OfTile> parts;
    for (const Tile& tile : tiles_) {
      Sum part{};
      for (Index k = tile.begin; k < tile.end; ++k) add(part, own_[k]);
      if (ranks_->is_alone()) {
        total = total + part;
      } else {
        parts.push_back({tile.coord, part});
      }
    }
    parts = ranks_->gather(std::move(parts));
    std::sort(parts.begin(), parts.end(),
              [](const OfTile& a, const OfTile& b) { return precedes(a.coord, b.coord); });
    for (const OfTile& part : parts) total = total + part.sum;
    return total;
  }

 private:
  Communicator* ranks_ = &Communicator::alone();
  std::vector<Wetted> own_;
  /// With their ranges in `own_`.
  std::vector<Tile> tiles_;
  bool is_dry_ = true;
};

}  // namespace sphbench
