#include "solvers/setup/packing.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/geometry/point_bins.hpp"
#include "solvers/geometry/point_grid.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

// In spacings. The sum of V W is as flat in a wall as in fluid, so it alone keeps nothing out.
constexpr double packed_clearance = 0.3;
// At first, so that no surplus particle stays wedged behind the first layer. Over a
// half, it would keep that layer itself from settling.
// layer.
constexpr double first_clearance = 0.45;
// In spacings, a step.
constexpr double longest_move = 0.1;
// In supports squared. The stiffest mode is stable up to three times this.
constexpr double descent_rate = 0.12;
constexpr double descent_momentum = 0.85;
// Between searches. Particles are drawn towards neighbours that their lists lack.
constexpr int steps_in_round = 10;

class Packing {
 public:
  Packing(const Scene& scene, const ThickWalls& walls)
      : scene_(scene), walls_(walls), d_(scene.conventions.spacing), period_(scene.period()) {}

  /// All that move come before all that do not.
  void add(const Parcel& point, bool moves) {
    points_.push_back(point);
    if (moves) movers_.emplace_back();
  }
  Vec3d position(std::size_t k) const { return image_in_box(period_, points_[k].centre); }

  void run() {
    const int rounds = scene_.conventions.dim == 3 ? 6 : 30;
    nudge();
    for (int round = 0; round < rounds; ++round) {
      clearance_ = (2 * round < rounds ? first_clearance : packed_clearance) * d_;
      find_neighbours();
      for (int step = 0; step < steps_in_round; ++step) descend();
    }
    for (std::size_t k = 0; k < movers_.size(); ++k) {
      find_wall(k);
      move(k, {});
    }
  }

 private:
  struct Mover {
    Vec3d velocity;
    /// The nearest solid, as the plane dot(inwards, x) = limit that it must not pass.
    Vec3d inwards;
    double limit = HUGE_VAL;
    std::size_t end_of_neighbours = 0;
  };

  /// A particle that is squeezed in right behind another would otherwise stay there.
  void nudge() {
    constexpr Vec3d irrational{0.8191725134, 0.6710436067, 0.5497004779};
    for (std::size_t k = 0; k < movers_.size(); ++k) {
      for (int axis = 0; axis < scene_.conventions.dim; ++axis) {
        points_[k].centre[axis] +=
            2 * longest_move * d_ * std::remainder(static_cast<double>(k) * irrational[axis], 1.0);
      }
    }
  }

  void find_wall(std::size_t k) {
    const WallDepth wall = walls_.depth_at(points_[k].centre, 2 * d_);
    movers_[k].inwards = wall.inwards;
    movers_[k].limit = dot(wall.inwards, points_[k].centre) - wall.depth - clearance_;
  }

  void find_neighbours() {
    PointBins bins(scene_.conventions.support, period_);
    for (std::size_t k = 0; k < points_.size(); ++k) bins.insert(points_[k].centre, k);
    neighbours_.clear();
    for (std::size_t k = 0; k < movers_.size(); ++k) {
      bins.for_each_near(points_[k].centre,
                         [&](Index j, const Vec3d& /*apart*/) { neighbours_.push_back(j); });
      movers_[k].end_of_neighbours = neighbours_.size();
      find_wall(k);
    }
  }

  // With Wendland's kernel whatever the scene's, since particles would pair up under most others.
  void descend() {
    const double h = scene_.conventions.support;
    const double norm =
        scene_.conventions.dim == 3 ? scalar::Wendland::norm_3d / h : scalar::Wendland::norm_2d;
    const double rate = descent_rate * 20 * norm / (h * h);
    const bool wraps = period_.any();
    std::size_t n = 0;
    for (std::size_t k = 0; k < movers_.size(); ++k) {
      Vec3d push;
      for (; n < movers_[k].end_of_neighbours; ++n) {
        const Parcel& other = points_[neighbours_[n]];
        Vec3d apart = points_[k].centre - other.centre;
        if (wraps) apart = period_.shortest(apart);
        const double nearness = std::max(1 - length(apart) * (1 / h), 0.0);
        push += (other.volume * nearness * nearness * nearness) * apart;
      }
      Vec3d& velocity = movers_[k].velocity;
      velocity = descent_momentum * velocity + rate * push;
      if (length(velocity) > longest_move * d_)
        velocity = longest_move * d_ / length(velocity) * velocity;
    }
    for (std::size_t k = 0; k < movers_.size(); ++k) move(k, movers_[k].velocity);
  }

  void move(std::size_t k, const Vec3d& step) {
    Mover& mover = movers_[k];
    Vec3d x = points_[k].centre + step;
    x -= std::max(dot(mover.inwards, x) - mover.limit, 0.0) * mover.inwards;
    for (int axis = 0; scene_.tank && axis < scene_.conventions.dim; ++axis) {
      if (period_.wraps(axis)) continue;
      x[axis] = std::max(x[axis], scene_.tank->low[axis] + clearance_);
      x[axis] = std::min(x[axis], scene_.tank->high[axis] - clearance_);
    }
    mover.velocity = x - points_[k].centre;
    points_[k].centre = x;
  }

  const Scene& scene_;
  const ThickWalls& walls_;
  double d_;
  double clearance_ = 0;
  Period period_;
  std::vector<Parcel> points_;
  std::vector<Mover> movers_;
  std::vector<Index> neighbours_;
};

}  // namespace

void pack_fluid(const Scene& scene, const ThickWalls& walls, const std::vector<CutCell>& cut,
                std::size_t first_movable, InitialState& state) {
  if (cut.empty()) return;
  const Conventions& c = scene.conventions;
  const Period period = scene.period();
  const double band = c.support + 2 * c.spacing;
  PointGrid in_band(band, period);
  PointGrid in_reach(band + c.support, period);
  PointGrid sparse(2 * c.spacing, period);
  PointGrid taken(0.75 * c.spacing, period);
  for (const CutCell& cell : cut) {
    taken.insert(cell.site);
    if (sparse.has_point_near(cell.site)) continue;
    for (PointGrid* grid : {&sparse, &in_band, &in_reach}) grid->insert(cell.site);
  }

  // Only fluid near the walls takes part, and every rank packs all of that.
  struct Near {
    std::size_t id;
    Vec3d position;
  };
  std::vector<Near> near;
  const std::size_t first_id = state.share.first_id();
  for (std::size_t i = 0; i < state.position.size(); ++i) {
    if (in_reach.has_point_near(state.position[i]))
      near.push_back({first_id + i, state.position[i]});
  }
  Communicator& ranks = state.ranks();
  require_memory_for(static_cast<double>(ranks.sum(near.size()) * ranks.size()), ranks);
  Packing packing(scene, walls);
  std::vector<std::size_t> moved;
  std::vector<Parcel> still;
  for (const auto& [id, position] : ranks.gather(std::move(near))) {
    const Parcel particle{position, c.cell_volume()};
    // A particle in a cut cell is off the lattice, and its cell is taken already.
    if (!taken.has_point_near(particle.centre)) taken.insert(particle.centre);
    if (id >= first_movable && in_band.has_point_near(particle.centre)) {
      moved.push_back(id);
      packing.add(particle, true);
    } else {
      still.push_back(particle);
    }
  }
  for (const Parcel& particle : still) packing.add(particle, false);
  const auto add_wall = [&](const Vec3d& x, double volume) {
    if (in_reach.has_point_near(x)) packing.add({x, volume}, false);
  };
  for (std::size_t b = 0; b < state.boundary.size(); ++b)
    add_wall(state.boundary[b], state.boundary_volume[b]);
  for (const BodySamples& body : state.bodies) {
    for (std::size_t k = 0; k < body.offsets.size(); ++k)
      add_wall(body.centre + body.offsets[k], body.volumes[k]);
  }
  const auto add_air = [&](const Vec3d& site, const Vec3d& /*own*/) {
    if (!in_reach.has_point_near(site) || taken.has_point_near(site)) return;
    const Parcel air = walls.open_part(site);
    if (air.volume == 0) return;
    taken.insert(site);
    packing.add(air, false);
  };
  for (const FluidBlock& block : scene.blocks)
    for_each_site_around(block, c, wall_layers(c), add_air);

  packing.run();
  for (std::size_t k = 0; k < moved.size(); ++k) {
    if (state.share.holds(moved[k])) state.position.set(moved[k] - first_id, packing.position(k));
  }
}

}  // namespace sphbench
