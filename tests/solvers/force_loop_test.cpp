// WCSPH's one pair loop for its viscosity and its pressure force.

#include "solvers/schemes/solver_table.hpp"
#include "tests/support/methods.hpp"

namespace sphbench::test {
namespace {

// A tracer is shown the separate passes, and `reference` does their arithmetic in both forms.
TEST(ForceLoop, GivesTheBitsOfTheSeparatePassesUnderEveryMethod) {
  for (const Method& method : methods()) {
    SCOPED_TRACE(method.name);
    Scene scene = tank_scene({6, 6, 1}, {10, 14, 0});
    scene.viscosity = {ViscosityModel::standard, 0.01};
    SolverSettings settings = settings_for("wcsph");
    method.choose(scene, settings);
    if (!refusal(scene, settings).empty()) continue;
    settings.damped_start = false;
    const auto fused = start(scene, settings, find_backend("reference"));
    const auto separate = start(scene, settings, find_backend("reference"));
    separate->set_tracer([](const std::string&, int, const VectorField<double>&) {});
    const Particles found = after_steps(*fused, 40);
    const Particles expected = after_steps(*separate, 40);
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      ASSERT_EQ(length(found.velocity[i] - expected.velocity[i]), 0) << i;
  }
}

}  // namespace
}  // namespace sphbench::test
