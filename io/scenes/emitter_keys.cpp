#include "io/scenes/emitter_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/scenes/key_ranges.hpp"
#include "io/scenes/placement_keys.hpp"
#include "solvers/geometry/shapes.hpp"
#include "solvers/setup/body_force.hpp"

namespace sphbench {
namespace {

/// The direction of a nozzle's height, if the file gives none.
Vec3d upwards_across(const Vec3d& direction, const Scene& scene) {
  const Vec3d any = any_normal_to(direction);
  const Vec3d up = up_in(scene);
  const Vec3d across = up - dot(up, direction) * direction;
  const bool is_vertical = length(across) < 1e-3;
  return is_vertical || length(cross(any, across)) < 1e-9 ? any : across;
}

}  // namespace

void read_emitter(JsonObject& object, Scene& scene) {
  const double d = scene.conventions.spacing;
  Emitter emitter;
  emitter.centre = read_point(object, "centre", scene);
  const Vec3d direction = read_point(object, "direction", scene);
  if (length(direction) == 0) object.fail("direction", "must not be zero");
  emitter.direction = direction / length(direction);
  const Vec3d up = object.has("up") ? read_planar(object, "up", scene)
                                    : upwards_across(emitter.direction, scene);
  emitter.up = up - dot(up, emitter.direction) * emitter.direction;
  if (!(length(emitter.up) > 1e-6 * length(up))) object.fail("up", "must not lie along direction");
  emitter.up = emitter.up / length(emitter.up);

  const auto sites = [&](const std::string& key) {
    const double count = std::max(std::round(object.required_number(key, positive) / d), 1.0);
    if (count > max_emitter_side)
      object.fail(key, fmt::format("is over {} spacings", max_emitter_side));
    return static_cast<std::size_t>(count);
  };
  const std::string size = object.one_of({"height", "diameter"});
  emitter.rows = sites(size);
  if (scene.conventions.dim == 3)
    emitter.columns = size == "height" ? sites("width") : emitter.rows;
  if (scene.conventions.dim == 3 && size == "diameter")
    emitter.round_radius = static_cast<double>(emitter.rows) / 2;
  const std::string pace = object.one_of({"speed", "rate"});
  emitter.speed = object.required_number(pace, positive);
  if (pace == "rate") {
    emitter.speed *=
        d / (static_cast<double>(layer_of(emitter, d).size()) * scene.conventions.cell_volume());
  }
  emitter.start = object.number("start", not_negative).value_or(0);
  emitter.stop = object.number("stop", {emitter.start, 1e9}).value_or(emitter.stop);
  emitter.material = read_material(object, scene);
  if (object.has("motion")) emitter.motion = read_motion(object.object("motion"), scene);
  object.require_all_read();
  scene.emitters.push_back(emitter);
}

}  // namespace sphbench
