#include "io/scenes/placement_keys.hpp"

#include <numbers>

#include "io/meshes/mesh.hpp"
#include "io/scenes/key_ranges.hpp"
#include "kernels/base/mat3.hpp"

namespace sphbench {
namespace {

constexpr double degree = std::numbers::pi / 180;

}  // namespace

Vec3d read_planar(JsonObject& object, const std::string& key, Scene& scene) {
  Vec3d v = object.vector(key).value_or(Vec3d{});
  // One number for all axes means those that there are.
  if (scene.conventions.dim == 2 && v.z != 0 && (v.z != v.x || v.z != v.y))
    scene.warnings.push_back(object.place(key) + ": its z is dropped, since the scene is 2D");
  if (scene.conventions.dim == 2) v.z = 0;
  return v;
}

Vec3d read_axial(JsonObject& object, const std::string& key, const Scene& scene) {
  const Vec3d v = object.vector(key).value_or(Vec3d{});
  if (scene.conventions.dim == 2 && (v.x != 0 || v.y != 0))
    object.fail(key, "must be [0, 0, z] in 2D");
  return v;
}

Vec3d read_point(JsonObject& object, const std::string& key, Scene& scene) {
  if (!object.has(key)) object.fail_missing(key);
  return read_planar(object, key, scene);
}

const std::vector<Triangle>& mesh_named_in(JsonObject& object, SceneAssets& assets) {
  const std::string name = *object.text("mesh");
  if (!assets.meshes.contains(name)) {
    assets.meshes[name] =
        object.naming_errors("mesh", [&] { return read_mesh(beside(assets.folder, name)); });
  }
  return assets.meshes[name];
}

std::vector<Triangle> placed(std::vector<Triangle> triangles, JsonObject& object,
                             const Scene& scene) {
  Vec3d scale = object.vector("scale").value_or(Vec3d{1, 1, 1});
  if (scene.conventions.dim == 2 && scale.z == 0) scale.z = 1;
  const Mat3d rotation = rotation_by(degree * read_axial(object, "rotate", scene));
  const Vec3d shift = object.vector("translate").value_or(Vec3d{});
  for (Triangle& triangle : triangles) {
    for (Vec3d& x : triangle) x = rotation * each_times(scale, x) + shift;
  }
  return triangles;
}

Motion read_motion(JsonObject object, Scene& scene) {
  Motion motion;
  motion.velocity = read_planar(object, "velocity", scene);
  motion.angular_velocity = read_axial(object, "angular_velocity", scene);
  motion.stroke = read_planar(object, "stroke", scene);
  motion.swing = degree * read_axial(object, "swing", scene);
  if (object.has("stroke") || object.has("swing"))
    motion.period = object.required_number("period", positive);
  if (object.has("pivot")) motion.pivot = read_planar(object, "pivot", scene);
  for (JsonObject& waypoint : object.objects("path")) {
    const double earliest = motion.path.empty() ? 0 : motion.path.back().time;
    const double time = waypoint.required_number("time", not_negative);
    if (time <= earliest) waypoint.fail("time", "must be later than the one before, and than 0");
    motion.path.push_back({time, read_point(waypoint, "offset", scene)});
    waypoint.require_all_read();
  }
  motion.start = object.number("start", not_negative).value_or(0);
  motion.stop = object.number("stop", {motion.start, 1e9}).value_or(motion.stop);
  motion.ramp = object.number("ramp", not_negative).value_or(0);
  object.require_all_read();
  return motion;
}

}  // namespace sphbench
