#include "solvers/setup/hydrostatic_start.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/geometry/point_bins.hpp"
#include "solvers/setup/body_force.hpp"

namespace sphbench {
namespace {

// All in spacings. Links stop short of a lattice's diagonals, and so are its usual stencil.
constexpr double link_reach = 1.4;
// What lies beyond a particle with no link on one side is looked for this far away, within radii
// that no hole in fluid or in a wall reaches.
constexpr double look_ahead = 1.5;
constexpr double fluid_sight = 1.2;
constexpr double wall_sight = 0.95;
// Of g d, for the residual's root mean square. It leaves 0.1% in a column 250 particles deep.
constexpr double start_tolerance = 1e-5;
constexpr int most_start_iterations = 2000;

/// The pressure equation on links between neighbours. Each link wants the hydrostatic difference,
/// so a pool's pressure is exact however its particles lie.
class RestingFluid {
 public:
  RestingFluid(const Scene& scene, const InitialState& state)
      : scene_(scene),
        state_(state),
        g_(conservative_gravity(scene)),
        d_(scene.conventions.spacing),
        period_(scene.period()),
        diagonal_(state.position.size()),
        source_(state.position.size()),
        stands_(state.position.size()),
        is_at_surface_(state.position.size()) {
    PointBins fluid(link_reach * d_, period_);
    PointBins walls(wall_sight * d_, period_);
    for (std::size_t i = 0; i < size(); ++i) fluid.insert(state.position[i], i);
    for (std::size_t b = 0; b < state.boundary.size(); ++b) walls.insert(state.boundary[b], 0);
    for (const BodySamples& body : state.bodies) {
      for (std::size_t k = 0; k < body.offsets.size(); ++k)
        walls.insert(body.centre + body.offsets[k], 0);
    }
    for (Index i = 0; i < size(); ++i) look_around(i, fluid, walls);
  }

  std::vector<double> pressure() {
    std::vector<double> p = pool_pressure();
    relax(p);
    return p;
  }

 private:
  struct Link {
    Index from, to;
    /// Its weight over its density.
    double conductance;
  };

  std::size_t size() const { return diagonal_.size(); }
  double density(Index i) const {
    const double ratio = state_.material.empty() ? 1 : scene_.mass_ratio(state_.material[i]);
    return ratio * scene_.conventions.rest_density;
  }
  /// Of the pressure, from one particle to another at rest.
  double rise(Index from, Index to) const {
    return (density(from) + density(to)) / 2 *
           dot(g_, period_.shortest(state_.position[to] - state_.position[from]));
  }

  void link(Index i, Index j, double weight) {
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
    fluid.for_each_near(state_.position[i], [&](Index j, const Vec3d& apart) {
      if (length(apart) > 0) linked.include(apart / length(apart));
      if (j > i) link(i, j, std::min((link_reach - length(apart) / d_) / (link_reach - 1), 1.0));
    });
    for (int side = 0; side < 2 * scene_.conventions.dim; ++side) {
      Vec3d direction;
      direction[side / 2] = side % 2 == 0 ? -1 : 1;
      const bool is_linked = dot(direction, side % 2 == 0 ? linked.low : linked.high) > 0.6;
      if (is_linked) continue;
      const Vec3d ahead = state_.position[i] + look_ahead * d_ * direction;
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
    std::vector<std::size_t> first(size() + 1);
    for (const Link& link : links_) {
      for (const Index end : {link.from, link.to}) ++first[end];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<Index> neighbours(first.back());
    for (const Link& link : links_) {
      neighbours[--first[link.from]] = link.to;
      neighbours[--first[link.to]] = link.from;
    }
    std::vector<double> p(size());
    std::vector<bool> seen(size());
    std::vector<Index> pool;
    for (Index start = 0; start < size(); ++start) {
      if (seen[start]) continue;
      seen[start] = true;
      pool = {start};
      for (std::size_t next = 0; next < pool.size(); ++next) {
        const Index i = pool[next];
        for (std::size_t n = first[i]; n < first[i + 1]; ++n) {
          const Index j = neighbours[n];
          if (seen[j]) continue;
          seen[j] = true;
          p[j] = p[i] + rise(i, j);
          pool.push_back(j);
        }
      }
      level(pool, p);
    }
    return p;
  }

  void level(const std::vector<Index>& pool, std::vector<double>& p) {
    const Index top =
        *std::min_element(pool.begin(), pool.end(), [&](Index a, Index b) { return p[a] < p[b]; });
    // In a full vessel only differences of pressure are known.
    if (std::none_of(pool.begin(), pool.end(), [&](Index i) { return is_at_surface_[i]; }))
      link_to_air(top, -g_ / length(g_));
    const bool stands = std::any_of(pool.begin(), pool.end(), [&](Index i) { return stands_[i]; });
    const double shift = density(top) * length(g_) * d_ / 2 - p[top];
    for (const Index i : pool) {
      p[i] = stands ? p[i] + shift : 0;
      if (!stands) source_[i] = 0;
    }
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
        static_cast<double>(size()) * std::pow(start_tolerance * length(g_) * d_, 2);
    double earlier = HUGE_VAL;
    for (int iteration = 0; iteration < most_start_iterations; ++iteration) {
      double squares = 0;
      double scaled = 0;
      for (std::size_t i = 0; i < size(); ++i) {
        squares += residual[i] * residual[i];
        scaled += residual[i] * residual[i] / diagonal_[i];
      }
      if (!(squares > enough)) return;
      const double memory = scaled / std::exchange(earlier, scaled);
      for (std::size_t i = 0; i < size(); ++i)
        direction[i] = residual[i] / diagonal_[i] + memory * direction[i];
      apply(direction, image);
      const double step =
          scaled / std::inner_product(image.begin(), image.end(), direction.begin(), 0.0);
      for (std::size_t i = 0; i < size(); ++i) {
        p[i] += step * direction[i];
        residual[i] -= step * image[i];
      }
    }
  }

  const Scene& scene_;
  const InitialState& state_;
  Vec3d g_;
  double d_;
  Period period_;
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
