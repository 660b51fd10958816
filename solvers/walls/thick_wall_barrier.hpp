#pragma once

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/bodies/strong_coupling.hpp"
#include "solvers/state/in_order.hpp"

namespace sphbench {

/// Never a ghost. Few particles touch a wall, so the slow list of neighbours will do.
template <class Real>
std::size_t nearest_wall_particle(Fluid<Real>& fluid, Index i) {
  const Boundary<Real>& walls = fluid.boundary();
  const auto nearest_among = [&](const std::vector<Index>& some, const Period& period) {
    return *std::min_element(some.begin(), some.end(), [&](Index a, Index b) {
      const auto distance = [&](Index k) {
        return length(
            period.shortest((walls.position[k] - fluid.position[i]).template as<double>()));
      };
      return distance(a) < distance(b);
    });
  };
  // A particle that has just been emitted has no list.
  const std::vector<Index> near = i < fluid.lineup().sorted()
                                      ? fluid.neighbourhood().boundary_neighbours(i)
                                      : std::vector<Index>();
  if (!near.empty() && nearest_among(near, {}) < walls.size()) return nearest_among(near, {});
  std::vector<Index> all(walls.size());
  std::iota(all.begin(), all.end(), Index{0});
  return nearest_among(all, fluid.period);
}

/// The last resort of an extrapolated wall. Under a thin sheet of fluid a particle can sink in with
/// no rise of its density. One that has reached the wall's face is stopped, and put back as it
/// moves.
template <class Real>
class ThickWallBarrier {
 public:
  // In spacings, the reach just closes the holes in a wall's first layer.
  ThickWallBarrier(Fluid<Real>& fluid, const InitialState& initial)
      : fluid_(fluid),
        reach_(static_cast<Real>((fluid.scene.conventions.dim == 3 ? 0.75 : 0.55) *
                                 fluid.scene.conventions.spacing)) {
    fluid_.fields.add_scratch("wall-displacement", push_);
    for (const BodySamples& body : initial.bodies)
      gives_way_.push_back(body.solid.free && is_light(fluid.scene, *body.solid.free));
  }

  /// Starts a step. Calls strike(wall particle, impulse) for each particle that it stops.
  template <class Strike>
  void stop_approach(const VectorField<Real>& wall_velocity, const Strike& strike) {
    // Past the fluid's tracer, since a golden case has nothing to correct. It reads no ghosts.
    fluid_.neighbourhood().run(WallCorrection<Real>{reach_, push_.write()});
    touching_ = fluid_
                    .tally([push = push_.read()](std::size_t i) {
                      return dot(push[i], push[i]) > 0 ? Real{1} : Real{0};
                    })
                    .sum;
    if (touching_ == 0) return;
    const auto stop = [&](Index i) -> std::optional<Stop> {
      const Vec3<Real> push = push_[i];
      if (dot(push, push) == 0) return std::nullopt;
      const std::size_t b = nearest_wall_particle(fluid_, i);
      if (gives_way_[static_cast<std::size_t>(fluid_.boundary().owner[b])]) {
        push_.set(i, {});
        return std::nullopt;
      }
      const Vec3<Real> normal = push / length(push);
      const Real approach = std::max<Real>(dot(wall_velocity[b] - fluid_.velocity[i], normal), 0);
      fluid_.velocity.write().add(i, approach * normal);
      const double mass =
          fluid_.scene.conventions.mass * (fluid_.mass_ratio.empty() ? 1 : fluid_.mass_ratio[i]);
      return Stop{b, -mass * approach * normal.template as<double>()};
    };
    for_each_in_order(fluid_, stop, [&](const Stop& made, std::optional<Index> /*own*/) {
      ++corrections_;
      strike(made.wall_particle, made.impulse);
    });
  }

  /// Follows the step's move, since the passes before it need the positions that were searched.
  void put_back() {
    if (std::exchange(touching_, 0) == 0) return;
    fluid_.for_each([x = fluid_.position.write(), push = push_.write()](std::size_t i) {
      x.add(i, push[i]);
      push.set(i, {});
    });
  }

  void report(Figures& figures) const { figures["position-corrections"] = corrections_; }
  void keep(const Archive& archive) { archive("corrections", corrections_); }

 private:
  struct Stop {
    std::size_t wall_particle;
    Vec3d impulse;
  };

  Fluid<Real>& fluid_;
  Real reach_;
  /// By owner. The barrier acts as an infinite mass, which at a light body would make energy.
  std::vector<bool> gives_way_{false};
  /// Zero between steps.
  VectorField<Real> push_;
  double touching_ = 0, corrections_ = 0;
};

}  // namespace sphbench
