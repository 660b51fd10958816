#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solvers/ranks/nearby_points.hpp"

namespace sphbench {

/// Two neighbours at rest, and how much higher the pressure is at the second.
struct Rise {
  Index from, to;
  double pascals;
};

/// For each point of `near`: its id, its density, and rho g . x.
struct PoolPoints {
  Communicator& ranks;
  const NearbyPoints& near;
  std::span<const Index> id;
  std::span<const double> density, potential;
};

/// Finds the connected bodies of fluid, and a pressure at rest that is right up to one constant in
/// each. Neither depends on how the points are shared among ranks.
class Pools {
 public:
  /// for_each_link(visit) calls visit(Rise) for each link that has an end on this rank.
  using ForEachLink = std::function<void(const std::function<void(const Rise&)>&)>;
  Pools(const PoolPoints& points, const ForEachLink& for_each_link);

  /// These two are for the rank's own points. A pool is named by the lowest id in it.
  Index pool_of(std::size_t k) const { return pool_[k]; }
  double pressure_at(std::size_t k) const { return pressure_[k]; }

 private:
  std::vector<Index> pool_;
  std::vector<double> pressure_;
};

}  // namespace sphbench
