// The accurate preset's passes on lone particles, pairs at one point, dry walls and none.

#include <gmock/gmock.h>

#include <map>

#include "tests/support/backends.hpp"
#include "verification/passes/pass_table.hpp"

namespace sphbench::test {
namespace {

/// Each row's results on a few particles, by the row's name.
std::map<std::string_view, VectorField<double>> results_for(const Backend& backend,
                                                            const Conventions& c,
                                                            const std::vector<Vec3d>& fluid,
                                                            const std::vector<Vec3d>& walls) {
  Particles state;
  for (const Vec3d& x : fluid) {
    const auto n = static_cast<double>(state.size());
    state.position.push_back(x);
    state.velocity.push_back({1 - n, n, 0});
    state.density.push_back(1000 + 10 * n);
    state.pressure.push_back(100 + 50 * n);
  }
  VectorField<double> boundary;
  for (const Vec3d& x : walls) boundary.push_back(x);
  return with_precision(backend, [&]<class Real>(Real) {
    PassRig<Real> rig(inputs_from(state, boundary, c, 1e-3), backend, 1);
    std::vector<PassEntry> rows(accurate_passes().begin(), accurate_passes().end());
    rows.insert(rows.end(), tension_passes().begin(), tension_passes().end());
    rows.push_back(find_named(pass_table(), "morris-viscosity", "pass"));
    std::map<std::string_view, VectorField<double>> results;
    for (const PassEntry& row : rows) {
      row.prepare(rig);
      row.run(rig);
      results[row.name] = converted<double>(rig.out);
    }
    return results;
  });
}

class SparseParticles : public OnEachBackend {};
SPHBENCH_ON_EACH_BACKEND(SparseParticles);

TEST_P(SparseParticles, GetFiniteResultsAndNoneWithoutAPair) {
  struct Layout {
    std::vector<Vec3d> fluid, walls;
    bool has_pairs;
  };
  const Vec3d o{0.25, 0.5, 0};
  const Vec3d beside = o + Vec3d{0.05, 0, 0};
  const Vec3d far{9, 9, 0};
  const std::vector<Layout> layouts{
      {{o}, {}, false},           {{o}, {far}, false},
      {{}, {o, beside}, false},   {{o, o}, {far}, false},
      {{o, o}, {o, o}, true},     {{o, beside}, {}, true},
      {{o}, {beside, far}, true}, {{o}, {o + Vec3d{0.0999999, 0, 0}}, true}};
  for (std::size_t n = 0; n < 2 * kernel_names.size() * layouts.size(); ++n) {
    const Layout& layout = layouts[n % layouts.size()];
    Conventions c = Conventions::for_spacing(0.05, n / layouts.size() % 2 == 0 ? 2 : 3);
    c.kernel = kernel_names[n / layouts.size() / 2].value;
    for (const auto& [name, out] : results_for(backend(), c, layout.fluid, layout.walls)) {
      for (std::size_t i = 0; i < out.size(); ++i) {
        ASSERT_TRUE(std::isfinite(length(out[i]))) << name << ' ' << n;
        // A dry wall keeps its own velocity, and the rig makes up a normal for the lone particle.
        const bool has_own_term =
            name == "wall-velocity" || name == "surface-normal" || name == "capillary-force";
        if (layout.has_pairs || has_own_term) continue;
        ASSERT_EQ(length(out[i]), 0) << name << ' ' << n;
      }
    }
  }
}

}  // namespace
}  // namespace sphbench::test
