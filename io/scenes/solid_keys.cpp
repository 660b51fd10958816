#include "io/scenes/solid_keys.hpp"

#include "io/scenes/key_ranges.hpp"
#include "io/scenes/placement_keys.hpp"
#include "solvers/geometry/shapes.hpp"

namespace sphbench {
namespace {

constexpr NumberRange share{0, 1};

constexpr std::array<Named<SolidRole>, 4> role_names{{{"auto", SolidRole::by_fluid},
                                                      {"obstacle", SolidRole::obstacle},
                                                      {"container", SolidRole::container},
                                                      {"sheet", SolidRole::sheet}}};

std::vector<Triangle> read_surface(JsonObject& solid, SceneAssets& assets, int dim) {
  const std::string shape = solid.one_of({"box", "sphere", "cylinder", "mesh", "triangles"});
  if (shape == "box") return solid_box("", read_box(solid.object(shape), dim)).triangles;
  if (shape == "mesh") return mesh_named_in(solid, assets);
  if (shape == "triangles") {
    const std::vector<Vec3d> corners = solid.vectors("triangles");
    if (corners.empty() || corners.size() % 3 != 0)
      solid.fail("triangles", "must list three corners for each");
    std::vector<Triangle> triangles(corners.size() / 3);
    for (std::size_t k = 0; k < corners.size(); ++k) triangles[k / 3][k % 3] = corners[k];
    return triangles;
  }
  JsonObject object = solid.object(shape);
  const double radius = object.required_number("radius", positive);
  const Vec3d from = object.required_vector(shape == "sphere" ? "centre" : "from");
  const Vec3d to = shape == "sphere" ? from : object.required_vector("to");
  object.require_all_read();
  if (shape == "sphere") return solid_sphere("", from, radius).triangles;
  if (to == from) object.fail("to", "must differ from from");
  return solid_cylinder("", from, to, radius).triangles;
}

FreeBody read_free(JsonObject object, Scene& scene) {
  FreeBody body{0, read_planar(object, "velocity", scene),
                read_axial(object, "angular_velocity", scene),
                object.number("restitution", share).value_or(0),
                object.number("friction", {0, 10}).value_or(0)};
  if (object.has("mass") && object.one_of({"density", "mass"}) == "mass") {
    body.mass = object.number("mass", {1e-15, 1e15});
  } else {
    body.density = object.required_number("density", densities);
  }
  object.require_all_read();
  return body;
}

}  // namespace

void read_solid(const std::string& name, JsonObject& object, SceneAssets& assets, Scene& scene) {
  Solid solid{name, placed(read_surface(object, assets, scene.conventions.dim), object, scene)};
  solid.role = object.choice("role", role_names).value_or(solid.role);
  solid.inset = object.flag("inset").value_or(true);
  for (const JsonObject& region : object.objects("dense", max_scene_parts)) {
    solid.dense_regions.push_back(read_box(region, scene.conventions.dim));
  }
  // More would crowd the cells past what the SIMD back ends take.
  solid.dense_factor = object.number("dense_factor", {1, 20}).value_or(solid.dense_factor);
  if (object.has("motion")) solid.motion = read_motion(object.object("motion"), scene);
  if (object.has("free")) solid.free = read_free(object.object("free"), scene);
  if (solid.motion && solid.free) object.fail("free", "and motion exclude each other");
  object.require_all_read();
  scene.solids.push_back(std::move(solid));
}

}  // namespace sphbench
