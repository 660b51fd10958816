#pragma once

#include <tuple>

#include "kernels/particle_sets.hpp"
#include "kernels/passes/all.hpp"
#include "kernels/scalar/neighbour_list.hpp"

namespace sphbench::scalar {

template <class Real>
struct TileJob {
  const ParticleSets<Real>& sets;
  IndexRange particles;
  const NeighbourList& fluid;
  const NeighbourList& boundary;
};

/// The reference form of every pass, compiled once for each precision.
template <class Real>
struct Functions {
  template <class Pass>
  using Function = Tally (*)(const Pass&, const TileJob<Real>&);
  template <template <class> class... Pass>
  using Table = std::tuple<Function<Pass<Real>>...>;

  static const WithAllPasses<Table> table;

  template <class Pass>
  static Tally run(const Pass& pass, const TileJob<Real>& job) {
    return std::get<Function<Pass>>(table)(pass, job);
  }
};

extern template struct Functions<float>;
extern template struct Functions<double>;

}  // namespace sphbench::scalar
