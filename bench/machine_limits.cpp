#include "bench/machine_limits.hpp"

#include <algorithm>

#include "kernels/base/field.hpp"
#include "kernels/simd/instruction_set.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/stepping/phase_times.hpp"

namespace sphbench {
namespace {

// 512 MiB in all: beyond the cache that a core can reach, and about what 2M particles take.
constexpr std::size_t parts = 128, floats_per_part = 1 << 20;
constexpr std::size_t operations_per_part = std::size_t{12 * 16} << 15;
constexpr int tries = 7;

template <class Work>
double best_seconds(Team& team, const Work& work) {
  double best = 1e300;
  for (int attempt = 0; attempt < tries; ++attempt) {
    double seconds = 0;
    {
      const ScopedTimer timer(seconds);
      team.for_each(parts, [&](std::size_t part, std::size_t /*worker*/) { work(part); });
    }
    best = std::min(best, seconds);
  }
  return best;
}

}  // namespace

MachineLimits measure_limits(const Backend& backend, int threads) {
  Team team(threads);
  const Field<float> data(parts * floats_per_part, 1.0F);
  const double stream_seconds = best_seconds(team, [&](std::size_t part) {
    backend.simd->stream(&data[part * floats_per_part], floats_per_part);
  });
  const double arithmetic_seconds = best_seconds(
      team, [&](std::size_t /*part*/) { backend.simd->multiply_add(operations_per_part, 0.5F); });
  return {double{parts * floats_per_part * sizeof(float)} / stream_seconds,
          double{2 * parts * operations_per_part} / arithmetic_seconds};
}

}  // namespace sphbench
