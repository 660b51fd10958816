#include "kernels/scalar/functions.hpp"

#include <type_traits>

#include "kernels/scalar/pairs.hpp"

namespace sphbench::scalar {
namespace {

template <class Real, class Pass>
[[gnu::flatten]] Tally run_tile(const Pass& pass, const TileJob<Real>& job) {
  return with_pairs(job.sets, job.fluid, job.boundary, [&](const auto& pairs) {
    Tally tally;
    for (Index i = job.particles.begin; i < job.particles.end; ++i) {
      if constexpr (TallyingPass<Pass>) {
        tally.add(pass.reference(pairs, i));
      } else {
        static_assert(std::is_void_v<decltype(pass.reference(pairs, i))>,
                      "a pass that returns a compression must say tallies_compression");
        pass.reference(pairs, i);
      }
    }
    return tally;
  });
}

template <class Real, class... Pass>
constexpr auto compile(std::tuple<Tally (*)(const Pass&, const TileJob<Real>&)...> /*signatures*/) {
  return std::tuple(&run_tile<Real, Pass>...);
}

}  // namespace

template <class Real>
const WithAllPasses<Functions<Real>::template Table> Functions<Real>::table =
    compile<Real>(WithAllPasses<Table>{});

template struct Functions<float>;
template struct Functions<double>;

}  // namespace sphbench::scalar
