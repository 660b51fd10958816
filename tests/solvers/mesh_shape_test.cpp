#include "solvers/geometry/mesh_shape.hpp"

#include <numbers>

#include "kernels/base/random.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/scenes.hpp"

namespace sphbench::test {
namespace {

using testing::Contains;

Scene pool_with(Solid solid) {
  Scene scene = tank_scene({12, 8, 12}, {12, 12, 12});
  scene.solids = {std::move(solid)};
  return scene;
}

TEST(MeshShape, AnyWindingGivesTheSameBulk) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const Vec3d low = 10.0 * random.vector(3);
    const Vec3d size = Vec3d{2, 2, 2} + random.vector(3);
    Solid box = box_solid(low, low + size);
    for (Triangle& t : box.triangles) {
      if (trial == 0 || random.below(2) == 0) std::swap(t[0], t[1]);
    }
    box.triangles.push_back({low, low, low + size});
    const WeldedMesh::Bulk bulk = WeldedMesh(box.triangles).bulk(3);
    const double volume = size.x * size.y * size.z;
    EXPECT_NEAR(bulk.volume, volume, 1e-9);
    EXPECT_LT(length(bulk.centre - (low + 0.5 * size)), 1e-9);
    EXPECT_NEAR(bulk.inertia.x.x, volume * (size.y * size.y + size.z * size.z) / 12, 1e-9);
    EXPECT_NEAR(bulk.inertia.x.y, 0, 1e-9);
  }
}

TEST(MeshShape, KnowsRoundHollowAndFlatBodies) {
  EXPECT_NEAR(WeldedMesh(solid_sphere("", {1, 2, 3}, 1).triangles).bulk(3).volume,
              4 * std::numbers::pi / 3, 0.08);
  EXPECT_NEAR(WeldedMesh(solid_cylinder("", {}, {1, 2, 2}, 1).triangles).bulk(3).volume,
              3 * std::numbers::pi, 0.07);
  Solid hollow = box_solid({-2, -2, -2}, {2, 2, 2});
  for (const Triangle& t : box_solid({-1, -1, -1}, {1, 1, 1}).triangles)
    hollow.triangles.push_back(t);
  EXPECT_NEAR(WeldedMesh(hollow.triangles).bulk(3).volume, 56, 1e-9);
  const WeldedMesh::Bulk flat = WeldedMesh(box_solid({1, 1, -1}, {3, 2, 5}).triangles).bulk(2);
  EXPECT_NEAR(flat.volume, 2, 1e-12);
  EXPECT_NEAR(flat.inertia.z.z, 2 * 5 / 12.0, 1e-12);
}

TEST(MeshShape, AnOffsetMovesEveryFaceByTheDistance) {
  const Box box = bounds_of(WeldedMesh(box_solid({0, 0, 0}, {1, 2, 3}).triangles).offset_by(-0.1));
  EXPECT_LT(length(box.low - Vec3d{0.1, 0.1, 0.1}), 1e-3);
  EXPECT_LT(length(box.high - Vec3d{0.9, 1.9, 2.9}), 1e-3);
}

TEST(MeshShape, TheInteriorOfASphereIsItsBall) {
  const Interior interior(solid_sphere("", {}, 0.8).triangles);
  Random random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    const Vec3d x = random.vector(3);
    if (std::abs(length(x) - 0.8) < 0.01) continue;
    EXPECT_EQ(interior.contains(x), length(x) < 0.8);
  }
}

TEST(Meshes, InsideOutIsTheSameSolid) {
  Solid box = box_solid({0.2, 0.1, 0.2}, {0.4, 0.3, 0.4});
  box.inset = true;
  box.free = FreeBody{500};
  const InitialState right = make_initial_state(pool_with(box));
  for (Triangle& t : box.triangles) std::swap(t[0], t[1]);
  const InitialState wrong = make_initial_state(pool_with(box));
  EXPECT_EQ(right.position.size(), 12 * 8 * 12 - 64);
  EXPECT_EQ(wrong.position.x, right.position.x);
  EXPECT_NEAR(wrong.bodies[0].mass, 4, 1e-9);
}

TEST(Meshes, AnOpenOneIsAWallButNoFreeBody) {
  Solid plate{"plate", {{{{0.3, -1, -1}, {0.3, 2, -1}, {0.3, -1, 2}}}}};
  plate.inset = true;
  const InitialState state = make_initial_state(pool_with(plate));
  EXPECT_EQ(state.position.size(), 10 * 8 * 12);
  EXPECT_THAT(state.warnings, Contains(HasSubstr("plate is open along 3 edges")));
  plate.free = FreeBody{};
  EXPECT_THAT(error_of([&] { make_initial_state(pool_with(plate)); }),
              HasSubstr("has no mass: it is open"));
}

TEST(Meshes, DegenerateOnesAndWrongUnitsAreNamed) {
  const auto error = [](const Solid& solid) {
    return error_of([&] { make_initial_state(pool_with(solid)); });
  };
  EXPECT_THAT(error({"line", {{{{0, 0, 0}, {1, 1, 1}, {2, 2, 2}}}}}),
              HasSubstr("line has no face with an area"));
  EXPECT_THAT(error({"dot", {Triangle{}}}), HasSubstr("dot has no face"));
  EXPECT_THAT(error(box_solid({}, {2000, 1000, 1000})),
              HasSubstr("box spans 2e+03 x 1e+03 x 1e+03 m"));
  EXPECT_THAT(make_initial_state(pool_with(box_solid({}, {2e-4, 1e-4, 1e-4}))).warnings,
              Contains(HasSubstr("smaller than a particle")));
}

TEST(Meshes, ADenseRegionGetsTenTimesTheParticles) {
  Scene scene = pool_with(box_solid({1, 0, 0}, {2, 1, 1}));
  scene.tank.reset();
  const auto even = static_cast<double>(make_initial_state(scene).boundary.size());
  scene.solids[0].dense_regions = {{{1.5, -1, -1}, {3, 2, 2}}};
  EXPECT_NEAR(static_cast<double>(make_initial_state(scene).boundary.size()) / even, 5.5, 0.3);
}

}  // namespace
}  // namespace sphbench::test
