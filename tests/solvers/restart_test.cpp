#include "solvers/state/fields.hpp"
#include "tests/support/backends.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/methods.hpp"

namespace sphbench::test {
namespace {

/// Without the clock's readings.
std::map<std::string, std::string> saved_state(Simulation& simulation) {
  Snapshot snapshot;
  simulation.save(Archive::saving_to(snapshot));
  std::map<std::string, std::string> state;
  for (const auto& [name, array] : snapshot.entries) {
    if (!name.starts_with("seconds/")) state[name] = array.bytes;
  }
  return state;
}

class Restart : public OnEachBackend {};

TEST_P(Restart, GoesOnWithTheSameBitsUnderEveryMethod) {
  for (const Method& method : methods_with_state()) {
    SCOPED_TRACE(method.name);
    Scene scene = tank_scene({6, 6, 1}, {10, 14, 0});
    SolverSettings settings = settings_for(method.solver);
    method.choose(scene, settings);
    const InitialState initial = make_initial_state(scene);
    const auto whole = Simulation::create(scene, initial, settings, backend(), 1);
    after_steps(*whole, 12);
    Snapshot snapshot;
    whole->save(Archive::saving_to(snapshot));
    const auto resumed =
        Simulation::create(scene, initial, settings, backend(), 2, Archive::loading_from(snapshot));
    EXPECT_EQ(resumed->particles().density, whole->particles().density);
    after_steps(*whole, 12);
    after_steps(*resumed, 12);

    const auto expected = saved_state(*whole);
    for (const auto& [name, bytes] : saved_state(*resumed))
      EXPECT_TRUE(bytes == expected.at(name)) << name;
    EXPECT_EQ(resumed->figures(), whole->figures());
    EXPECT_EQ(resumed->steps(), 24);
  }
}

SPHBENCH_ON_EACH_BACKEND(Restart);

TEST(SavedState, IsRefusedWithAnyEntryMissingOrCutShort) {
  Scene scene = tank_scene({4, 4, 1}, {10, 14, 0});
  SolverSettings settings = settings_for("wcsph");
  add_melting_solids(scene, true);
  add_bodies(scene, settings);
  const InitialState initial = make_initial_state(scene);
  Snapshot whole{"saved", {}};
  start(scene, settings)->save(Archive::saving_to(whole));
  const auto refusal_of = [&](const Snapshot& snapshot) {
    return error_of([&] {
      Simulation::create(scene, initial, settings, find_backend("auto"), 1,
                         Archive::loading_from(snapshot));
    });
  };
  for (const auto& [name, array] : whole.entries) {
    Snapshot damaged = whole;
    damaged.entries.erase(name);
    // Older checkpoints lack these, and go on from zero.
    const bool may_lack = name == "layer-barrier/corrections" || name == "mixture/usual-iterations";
    EXPECT_EQ(refusal_of(damaged),
              may_lack ? "(nothing was thrown)" : "saved has no entry " + name);
    if (array.bytes.empty()) continue;
    damaged.entries[name] = {array.type, array.bytes.substr(4)};
    EXPECT_THAT(refusal_of(damaged), HasSubstr("does not fit this run")) << name;
  }
}

TEST(RegisteredFields, GrowTogetherAndLeaveGhostsUndefined) {
  Fields<float> fields(2);
  Field<float> scalar;
  VectorField<float> vector;
  fields.add_persistent("scalar", scalar, {.fill = 7});
  fields.add_scratch("vector", vector);
  fields.resize(3);
  EXPECT_EQ(scalar, (Field<float>{7, 7, 7}));
  fields.make_room_for_ghosts(4);
  EXPECT_TRUE(std::isnan(vector.z[3]));
  EXPECT_EQ(fields.holding(vector.y.data()).name, "vector.y");
  EXPECT_THROW(fields.add_scratch("scalar", vector.x), std::logic_error);
  EXPECT_THROW(fields.holding(nullptr), std::logic_error);
}

}  // namespace
}  // namespace sphbench::test
