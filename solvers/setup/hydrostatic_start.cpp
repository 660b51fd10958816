#include "solvers/setup/hydrostatic_start.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "solvers/geometry/point_bins.hpp"
#include "solvers/setup/body_force.hpp"
#include "solvers/setup/pools.hpp"

namespace sphbench {
namespace {

// All in spacings. Links stop short of a lattice's diagonals, and so are its usual stencil.
constexpr double link_reach = 1.4;
// What lies beyond a particle with no link on one side is looked for this far away, within radii
// that no hole in fluid or in a wall reaches.
constexpr double look_ahead = 1.5;
constexpr double fluid_sight = 1.2;
constexpr double wall_sight = 0.95;
// A rank must see all that is seen by any particle which may link to one of its own.
constexpr double foreign_reach = 2.01 * (look_ahead + fluid_sight);
// Of g d, for the residual's root mean square. It leaves 0.1% in a column 250 particles deep.
constexpr double start_tolerance = 1e-5;
constexpr int most_start_iterations = 2000;

/// The pressure equation on links between neighbours. Each link wants the hydrostatic difference,
/// so a pool's pressure is exact however its particles lie. Each rank solves for its own particles,
/// among the nearby ones of the others.
class RestingFluid {
 public:
  RestingFluid(const Scene& scene, const InitialState& state)
      : scene_(scene),
        ranks_(state.ranks()),
        g_(conservative_gravity(scene)),
        d_(scene.conventions.spacing),
        period_(scene.period()),
        near_(ranks_, state.position, foreign_reach * d_, period_),
        position_(near_.widened(state.position)),
        id_(state.position.size()),
        diagonal_(position_.size()),
        source_(position_.size()),
        stands_(position_.size()),
        is_at_surface_(position_.size()) {
    std::iota(id_.begin(), id_.end(), static_cast<Index>(state.share.first_id()));
    for (std::size_t i = 0; i < id_.size(); ++i) {
      const double ratio = state.material.empty() ? 1 : scene.mass_ratio(state.material[i]);
      density_.push_back(ratio * scene.conventions.rest_density);
    }
    id_ = near_.widened(id_);
    density_ = near_.widened(density_);
    PointBins fluid(link_reach * d_, period_);
    PointBins walls(wall_sight * d_, period_);
    for (std::size_t i = 0; i < size(); ++i) fluid.insert(position_[i], i);
    for (std::size_t b = 0; b < state.boundary.size(); ++b) walls.insert(state.boundary[b], 0);
    for (const BodySamples& body : state.bodies) {
      for (std::size_t k = 0; k < body.offsets.size(); ++k)
        walls.insert(body.centre + body.offsets[k], 0);
    }
    for (Index i = 0; i < size(); ++i) look_around(i, fluid, walls);
  }

  /// Of the rank's own particles.
  std::vector<double> pressure() {
    std::vector<double> p = pool_pressure();
    relax(p);
    return {p.data() + near_.own_begin(), p.data() + near_.own_end()};
  }

 private:
  struct Link {
    Index from, to;
    /// Its weight over its density.
    double conductance;
  };

  struct Pool {
    /// The second is the id of the particle with the least pressure.
    Index name, top;
    double top_pressure, top_density;
    bool has_surface, stands;
  };

  std::size_t size() const { return diagonal_.size(); }
  double density(Index i) const { return density_[i]; }
  /// Of the pressure, from one particle to another at rest.
  double rise(Index from, Index to) const {
    return (density(from) + density(to)) / 2 *
           dot(g_, period_.shortest(position_[to] - position_[from]));
  }

  void link(Index i, Index j, double weight) {
    if (!near_.is_own(i) && !near_.is_own(j)) return;
    const double conductance = 2 * weight / (density(i) + density(j));
    links_.push_back({i, j, conductance});
    diagonal_[i] += conductance;
    diagonal_[j] += conductance;
    source_[i] -= conductance * rise(i, j);
    source_[j] += conductance * rise(i, j);
  }

  /// The pressure is zero half a spacing along that unit vector.
  void link_to_air(Index i, const Vec3d& direction) {
    diagonal_[i] += 2 / density(i);
    source_[i] -= d_ * dot(g_, direction);
    is_at_surface_[i] = true;
  }

  void look_around(Index i, const PointBins& fluid, const PointBins& walls) {
    Box linked{};
    fluid.for_each_near(position_[i], [&](Index j, const Vec3d& apart) {
      if (length(apart) > 0) linked.include(apart / length(apart));
      if (j > i) link(i, j, std::min((link_reach - length(apart) / d_) / (link_reach - 1), 1.0));
    });
    for (int side = 0; side < 2 * scene_.conventions.dim; ++side) {
      Vec3d direction;
      direction[side / 2] = side % 2 == 0 ? -1 : 1;
      const bool is_linked = dot(direction, side % 2 == 0 ? linked.low : linked.high) > 0.6;
      if (is_linked) continue;
      const Vec3d ahead = position_[i] + look_ahead * d_ * direction;
      bool sees_wall = false;
      walls.for_each_near(ahead, [&](Index /*b*/, const Vec3d& /*apart*/) { sees_wall = true; });
      if (sees_wall) {
        stands_[i] = stands_[i] || dot(g_, direction) > 0;
        continue;
      }
      Index nearest = i;
      double least = fluid_sight * d_;
      fluid.for_each_near(ahead, [&](Index j, const Vec3d& apart) {
        if (length(apart) >= least) return;
        least = length(apart);
        nearest = j;
      });
      if (nearest == i) {
        link_to_air(i, direction);
      } else {
        link(i, nearest, 0.5);
      }
    }
  }

  /// Takes each connected body of fluid for a pool, and adds up the pressure from its top. One that
  /// stands on nothing keeps none.
  std::vector<double> pool_pressure() {
    std::vector<double> p(size());
    for (std::size_t i = 0; i < size(); ++i) p[i] = density_[i] * dot(g_, position_[i]);
    const Pools pools({ranks_, near_, id_, density_, p}, [&](const auto& visit) {
      for (const Link& link : links_) visit({link.from, link.to, rise(link.from, link.to)});
    });
    const std::map<Index, Pool> all = survey(pools);
    for (auto i = static_cast<Index>(near_.own_begin()); i < near_.own_end(); ++i) {
      const Pool& pool = all.at(pools.pool_of(i));
      // In a full vessel only differences of pressure are known.
      if (!pool.has_surface && id_[i] == pool.top) link_to_air(i, -g_ / length(g_));
      const double shift = pool.top_density * length(g_) * d_ / 2 - pool.top_pressure;
      p[i] = pool.stands ? pools.pressure_at(i) + shift : 0;
      if (!pool.stands) source_[i] = 0;
    }
    near_.refresh(p);
    return p;
  }

  std::map<Index, Pool> survey(const Pools& pools) const {
    std::map<Index, Pool> all;
    const auto include = [&](const Pool& part) {
      Pool& pool = all.try_emplace(part.name, part).first->second;
      const bool has_surface = pool.has_surface || part.has_surface;
      const bool stands = pool.stands || part.stands;
      if (std::tie(part.top_pressure, part.top) < std::tie(pool.top_pressure, pool.top))
        pool = part;
      std::tie(pool.has_surface, pool.stands) = std::pair(has_surface, stands);
    };
    for (std::size_t i = near_.own_begin(); i < near_.own_end(); ++i) {
      include({pools.pool_of(i), id_[i], pools.pressure_at(i), density_[i], is_at_surface_[i],
               stands_[i]});
    }
    std::vector<Pool> parts;
    parts.reserve(all.size());
    for (const auto& [name, pool] : all) parts.push_back(pool);
    std::ranges::for_each(ranks_.gather(std::move(parts)), include);
    return all;
  }

  template <class Term>
  double sum(const Term& term) const {
    return ranks_.sum_of(near_.own_end() - near_.own_begin(),
                         [&](std::size_t k) { return term(near_.own_begin() + k); });
  }

  void apply(const std::vector<double>& p, std::vector<double>& result) const {
    for (std::size_t i = 0; i < size(); ++i) result[i] = diagonal_[i] * p[i];
    for (const auto& [from, to, conductance] : links_) {
      result[from] -= conductance * p[to];
      result[to] -= conductance * p[from];
    }
  }

  /// By conjugate gradients, of which a pool needs none.
  void relax(std::vector<double>& p) const {
    std::vector<double> residual(size());
    std::vector<double> direction(size());
    std::vector<double> image(size());
    apply(p, image);
    for (std::size_t i = 0; i < size(); ++i) residual[i] = source_[i] - image[i];
    const double enough =
        sum([](std::size_t /*i*/) { return 1.0; }) * std::pow(start_tolerance * length(g_) * d_, 2);
    double earlier = HUGE_VAL;
    for (int iteration = 0; iteration < most_start_iterations; ++iteration) {
      if (!(sum([&](std::size_t i) { return residual[i] * residual[i]; }) > enough)) return;
      const double scaled =
          sum([&](std::size_t i) { return residual[i] * residual[i] / diagonal_[i]; });
      const double memory = scaled / std::exchange(earlier, scaled);
      for (std::size_t i = near_.own_begin(); i < near_.own_end(); ++i)
        direction[i] = residual[i] / diagonal_[i] + memory * direction[i];
      near_.refresh(direction);
      apply(direction, image);
      const double step = scaled / sum([&](std::size_t i) { return image[i] * direction[i]; });
      for (std::size_t i = 0; i < size(); ++i) {
        p[i] += step * direction[i];
        residual[i] -= step * image[i];
      }
    }
  }

  const Scene& scene_;
  Communicator& ranks_;
  Vec3d g_;
  double d_;
  Period period_;
  NearbyPoints near_;
  VectorField<double> position_;
  std::vector<Index> id_;
  std::vector<double> density_;
  std::vector<Link> links_;
  std::vector<double> diagonal_, source_;
  /// Whether a wall lies below it.
  std::vector<bool> stands_;
  std::vector<bool> is_at_surface_;
};

}  // namespace

void start_hydrostatic(const Scene& scene, InitialState& state) {
  state.pressure.assign(state.position.size(), 0);
  if (conservative_gravity(scene) == Vec3d{}) return;
  const std::vector<double> pressure = RestingFluid(scene, state).pressure();
  // Fluid does not hang from a ceiling.
  for (std::size_t i = 0; i < pressure.size(); ++i) state.pressure[i] = std::max(pressure[i], 0.0);
}

}  // namespace sphbench
