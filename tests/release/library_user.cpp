// A user's program of release 0.1.0, which touches every name in its sphbench.hpp. It is built
// against the frozen header and against today's. Never change it to suit the library.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <sphbench/sphbench.hpp>
#include <utility>

namespace sph = sphbench::api;

namespace {

int broken_promises = 0;

void expect(bool holds, const char* promise) {
  if (holds) return;
  std::printf("broken: %s\n", promise);
  ++broken_promises;
}

bool near(double value, double expected) {
  return std::abs(value - expected) <= 1e-9 * std::abs(expected);
}

bool lists(const std::vector<std::string>& names, const std::string& wanted) {
  return std::find(names.begin(), names.end(), wanted) != names.end();
}

template <class Error, class Action>
bool throws(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    const std::runtime_error& base = error;
    return base.what()[0] != '\0';
  }
  return false;
}

void use_names() {
  expect(!sph::version().empty(), "version");
  expect(sph::backends().at(0) == "reference", "backends, slowest first");
  for (const char* solver : {"wcsph", "pcisph", "iisph", "isph", "dfsph"})
    expect(lists(sph::solvers(), solver), solver);
  expect(lists(sph::scenes(), "breaking-dam"), "scenes");
}

void use_scenes() {
  const sph::Scene dam = sph::Scene::load("breaking-dam").with_particles(100000);
  expect(near(dam.spacing(), 0.05), "load, with_particles and spacing");
  expect(sph::Scene::load("elastic-bar").with_case("plastic").duration() > 0, "with_case");
  const sph::Scene drop = sph::Scene::from_json(
      R"({"sphbench_scene": 1, "dim": 2, "spacing": 0.1, "duration": 0.25,
          "tank": {"low": [0, 0], "high": [0.4, 1]}, "fluid": [{"block": {"low": [0, 0], "high": [0.4, 0.3]}}],
          "checks": {"volume": {"at_most": -1}}})",
      ".");
  expect(drop.duration() == 0.25, "from_json and duration");
  int as_expected = 0;
  for (const sph::Check& check : drop.check()) {
    const auto& [name, value, limit, unit, passed] = check;
    expect(name == check.name && value == check.value && limit == check.limit &&
               unit == check.unit && passed == check.passed,
           "the order of Check's members");
    if (name == "escaped" && passed && value == 0) ++as_expected;
    if (name == "mean-compression" && near(limit, 0.0015) && unit == "fraction") ++as_expected;
    if (name == "volume" && !passed && value > 0 && limit == -1) ++as_expected;
  }
  expect(as_expected == 3, "check, and each member of Check");
  expect(drop.check({"iisph", "accelerated", 0.25}).size() == drop.check().size(),
         "check with settings");
}

void use_a_simulation() {
  const sph::Scene particle = sph::Scene::from_json(
      R"({"sphbench_scene": 1, "spacing": 1, "fluid": [{"block": {"low": 0, "high": 1}}]})");
  const sph::Settings settings{"iisph", "cg", 0.01, 0.125, "reference", 1};
  expect(settings.solver == "iisph" && settings.pressure_solve == "cg" && settings.eta == 0.01 &&
             settings.dt == 0.125 && settings.backend == "reference" && settings.threads == 1,
         "the order of Settings' members");
  sph::Simulation first(particle, settings);
  sph::Simulation moved(std::move(first));
  sph::Simulation simulation(particle);
  simulation = std::move(moved);
  expect(simulation.step() == 0.125, "step");
  expect(simulation.time() == 0.125 && simulation.steps() == 1, "time and steps");
  expect(simulation.compression() == 0 && simulation.warnings().empty(),
         "compression and warnings");
  const sph::Fields fields = simulation.fields();
  const sph::Vector position = fields.position.at(0);
  expect(near(position[1], 0.5 - 9.81 * 0.125 * 0.125), "position");
  expect(near(fields.velocity.at(0)[1], -9.81 * 0.125), "velocity");
  expect(near(fields.density.at(0), 1000 / std::acos(-1.0)), "density");
  expect(fields.pressure.size() == 1, "pressure");
}

void use_errors() {
  const sph::Scene dam = sph::Scene::dam({0.5, 0.5, 0}, {2, 1, 0}, 0.05);
  expect(throws<sph::BadInput>([] { sph::Scene::load("no-such-scene"); }), "BadInput");
  // Each member of Settings must reach the library at its place.
  for (const sph::Settings& bad :
       {sph::Settings{"?"}, sph::Settings{"", "?"}, sph::Settings{"", "", -1},
        sph::Settings{"", "", 0, -1}, sph::Settings{"", "", 0, 0, "?"},
        sph::Settings{"", "", 0, 0, "", -1}})
    expect(throws<sph::BadInput>([&] { return sph::Simulation(dam, bad); }), "bad settings");
  sph::Simulation unstable(dam, {"pcisph", "", 0, 1});
  expect(throws<sph::BlewUp>([&] { unstable.step(); }), "BlewUp");
}

}  // namespace

int main() {
  try {
    use_names();
    use_scenes();
    use_a_simulation();
    use_errors();
  } catch (const std::exception& error) {
    expect(false, error.what());
  }
  return broken_promises == 0 ? 0 : 1;
}
