// Scene files that name a judge, and the keys that let one file serve every size.

#include <gmock/gmock.h>

#include "io/scenes/cell_keys.hpp"
#include "solvers/setup/initial_state.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/program.hpp"
#include "tests/support/property.hpp"
#include "verification/runs/scene_checks.hpp"
#include "verification/scenes/file_scene.hpp"

namespace sphbench::test {
namespace {

/// Every number that these scenes set.
std::vector<double> numbers_of(const Scene& s) {
  const Conventions& c = s.conventions;
  std::vector<double> all{
      c.spacing,     c.support,        c.mass,       c.rest_density, s.viscosity.coefficient,
      s.cohesion,    s.cohesion_core,  s.flow_speed, s.duration,     s.max_dt,
      s.settle_time, s.settle_damping, s.agitation,  s.solid_gap};
  const auto add = [&](std::initializer_list<Vec3d> vectors) {
    for (const Vec3d& v : vectors) all.insert(all.end(), {v.x, v.y, v.z});
  };
  add({s.gravity});
  if (s.tank) add({s.tank->low, s.tank->high});
  for (const FluidBlock& b : s.blocks) {
    add({b.first, b.count.as<double>(), b.velocity, b.angular_velocity, b.strain_rate});
    all.push_back(b.round ? 1 : 0);
  }
  for (const Solid& solid : s.solids) {
    for (const Triangle& t : solid.triangles) add({t[0], t[1], t[2]});
    all.push_back(solid.inset ? 1 : 0);
  }
  return all;
}

Scene at_quick_size(const BuiltinScene& file) {
  return file.with_particles(static_cast<double>(file.quick_particles));
}

std::vector<std::string> checks_of(const BuiltinScene& file, const Scene& scene) {
  RunRecord run;
  file.judge(scene, run);
  return names_of(run.checks);
}

BuiltinScene edited(const char* name, const char* patch) {
  json file = json::parse(builtin_scene_text(name), nullptr, true, true);
  file.merge_patch(json::parse(patch));
  return scene_of(SceneDocument(file.dump(), "mine.json"));
}

// The first release built these scenes in code, and `sphbench scene` wrote out each number.
TEST(JudgedFiles, GiveTheScenesThatTheReleaseWrote) {
  for (const auto& [name, particles] :
       std::vector<std::pair<std::string, std::size_t>>{{"resting-pillar", 150},
                                                        {"surface-tension-cube", 64},
                                                        {"breaking-dam", 180},
                                                        {"martin-moyce", 98},
                                                        {"spheric-2", 300},
                                                        {"elliptical-drop", 130},
                                                        {"sphere-surface", 60}}) {
    SCOPED_TRACE(name);
    const auto released = own_scene(SPHBENCH_SOURCE "/tests/fixtures/written-1/" + name + ".json");
    const Scene expected = at_quick_size(*released);
    const BuiltinScene& builtin = find_scene(name);
    const BuiltinScene printed =
        scene_of(SceneDocument(builtin_scene_text(name, particles), "mine.json"));
    // A processor that fuses multiplications with additions may round the last bit otherwise.
    const auto is_the_same = testing::Pointwise(testing::DoubleEq(), numbers_of(expected));
    EXPECT_THAT(numbers_of(builtin.with_particles(static_cast<double>(particles))), is_the_same);
    EXPECT_THAT(numbers_of(at_quick_size(printed)), is_the_same);
    EXPECT_EQ(checks_of(*released, expected), checks_of(builtin, expected));
    EXPECT_EQ(printed.name, name);
    EXPECT_EQ(printed.is_refined(), name == "elliptical-drop");
    EXPECT_FALSE(released->is_refined());
  }
}

TEST(JudgedFiles, KeepTheReleasesOrderAndUseEveryJudge) {
  std::vector<std::string> names = names_of(builtin_scenes());
  names.resize(18);
  EXPECT_EQ(comma_separated(names),
            "resting-pillar, surface-tension-cube, breaking-dam, martin-moyce, spheric-2, "
            "elliptical-drop, uneven-boundary, floating-box, wave-tank, blender, pipe-inflow, "
            "settling-block, two-fluid-column, rayleigh-taylor, elastic-bar, heat-bar, "
            "melt-and-merge, sphere-surface");
  for (const auto& row : judge_table()) {
    const auto names_it = [&](const BuiltinScene& s) { return s.named_judge == row.value; };
    EXPECT_TRUE(std::ranges::any_of(builtin_scenes(), names_it)) << row.name;
  }
}

TEST(JudgedFiles, CellsStayAtTheirAnchorAndASnappedTankLeavesNoGap) {
  const BuiltinScene file =
      edited("breaking-dam", R"({"tank": {"low": [-1, 0, 2], "high": [6, 4, 9]},
      "fluid": [{"cells": {"size": [2, 2.5, 1.7], "anchor": [1, 0.5, 0], "at": [6, 2, 2]}}]})");
  expect_property([&] {
    const double d = 1e-3 * *rc::gen::inRange(10, 1500);
    const Scene scene = file.with_spacing(d);
    const Vec3d size = filled_size(scene.blocks[0], scene.conventions);
    const Vec3d low = scene.blocks[0].first - Vec3d{d, d, d} / 2.0;
    RC_ASSERT(length(low + Vec3d{size.x, size.y / 2, 0} - Vec3d{6, 2, 2}) < 1e-12);
    RC_ASSERT(std::abs(size.z - 1.7) <= d / 2 + 1e-12);
    RC_ASSERT(length(scene.tank->high - Vec3d{6, 4, low.z + size.z}) < 1e-12);
  });
}

TEST(JudgedFiles, TheOtherDimensionKeepsTheCountAndScalesTheCohesion) {
  const Scene flat = find_scene("surface-tension-cube").with_particles(900, 2);
  EXPECT_EQ(flat.blocks[0].particles(), 900);
  EXPECT_DOUBLE_EQ(flat.cohesion, 0.8 / 0.1);
  EXPECT_DOUBLE_EQ(flat.agitation, 0.11 * flat.flow_speed);
  EXPECT_EQ(find_scene("martin-moyce").with_particles(1000, 3).blocks[0].particles(), 1000);
  EXPECT_THAT(error_of([] { find_scene("spheric-2").with_particles(100, 2); }),
              HasSubstr("runs only with --dim 3"));
  const BuiltinScene probed = edited("breaking-dam", R"({"probes": {"v": {"kind": "speed"}}})");
  EXPECT_THAT(error_of([&] { probed.with_particles(100, 2); }), HasSubstr("places probes"));
}

TEST(JudgedFiles, ACopyTakesChecksOfItsOwnBesideTheJudges) {
  const BuiltinScene file = edited("breaking-dam", R"({"size": {"particles": 50}, "duration": 0.02,
      "checks": {"steps": {"statistic": "last", "at_most": 1000}}})");
  const RunRequest request{at_quick_size(file), {}, find_backend("auto"), 1, &file};
  const RunRecord run = check_scene(request, make_initial_state(request.scene));
  EXPECT_EQ(find_named(run.checks, "steps", "check").value, run.steps);
  EXPECT_THAT(names_of(run.checks), testing::Contains("energy-gain"));
}

TEST(JudgedFiles, AFaultIsNamed) {
  const auto error_with = [](const char* patch, const char* name = "breaking-dam") {
    return error_of([&] { at_quick_size(edited(name, patch)); });
  };
  for (const auto& [patch, message] : std::vector<std::pair<const char*, const char*>>{
           {R"({"judge": "blender"})", "unknown judge 'blender'; choose one of: resting-pillar"},
           {R"({"judge": null, "judge_finishes": true})", "judge_finishes needs a judge"},
           {R"({"tank": null, "snap_tank": null})", "the judge breaking-dam needs a tank"},
           {R"({"gravity": [0, 0, -9.81]})", "judge needs gravity along -y"},
           {R"({"tank": null})", "snap_tank needs a tank"},
           {R"({"snap_tank": 0.5})", "snap_tank must be 0, or at least 1"},
           {R"({"spacing": 0.1})", "spacing and size exclude each other"},
           {R"({"size": {"particles": 2.5}})", "size.particles must be a whole number"},
           {R"({"size": {"length": null}})", "size.length is missing"},
           {R"({"fluid": [{"cells": {"size": [1, 0, 1]}}]})", "cells.size must be above 0"},
           {R"({"fluid": [{"cells": {"size": 1, "anchor": 2}}]})", "cells.anchor must be from 0"},
           {R"({"fluid": [{"lattice": {"first": 1, "count": 2}}]})", "size does not fit fluid"}}) {
    EXPECT_THAT(error_with(patch), HasSubstr(message));
  }
  EXPECT_THAT(error_with(R"({"tension": null})", "surface-tension-cube"),
              HasSubstr("tension.cohesion, which must be above 0"));
  EXPECT_THAT(error_of([] { builtin_scene_text("blender", 100); }),
              HasSubstr("--particles does not apply to blender"));
}

}  // namespace
}  // namespace sphbench::test
