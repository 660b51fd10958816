#include "io/scenes/matter_keys.hpp"

#include <numbers>

#include "io/scenes/key_ranges.hpp"
#include "io/scenes/scene_layout.hpp"

namespace sphbench {
namespace {

constexpr NumberRange temperatures{-1e6, 1e6};

}  // namespace

SolidState read_solid_state(JsonObject object) {
  SolidState s;
  s.rigid = object.flag("rigid").value_or(false);
  s.young = object.number("young", {1e-3, 1e13}).value_or(s.young);
  // At 0.5 sound is infinitely fast, and no step is short enough.
  s.poisson = object.number("poisson", {0, 0.499}).value_or(s.poisson);
  s.viscosity = object.number("viscosity", not_negative).value_or(0);
  s.elastic_limit = object.number("elastic_limit", not_negative).value_or(s.elastic_limit);
  s.plastic_limit = object.number("plastic_limit", not_negative).value_or(s.plastic_limit);
  s.fracture_stretch =
      object.number("fracture_stretch", {1.0001, 1e9}).value_or(s.fracture_stretch);
  if (object.has("solid_point") && !object.has("melting_point"))
    object.fail_missing("melting_point");
  s.melting_point = object.number("melting_point", temperatures).value_or(s.melting_point);
  s.solid_point =
      object.number("solid_point", {temperatures.low, s.melting_point}).value_or(s.melting_point);
  object.require_all_read();
  return s;
}

Filling read_filling(JsonObject& fluid, int dim) {
  Filling filling{fluid.number("temperature", temperatures).value_or(0),
                  fluid.text("object").value_or("")};
  filling.turned = std::numbers::pi / 180 * fluid.vector("turned").value_or(Vec3d{});
  if (dim == 2 && (filling.turned.x != 0 || filling.turned.y != 0))
    fluid.fail("turned", "must be [0, 0, z] in 2D");
  filling.fixed = fluid.flag("fixed").value_or(false);
  if (!fluid.has("load")) return filling;
  JsonObject object = fluid.object("load");
  Load& load = filling.load;
  load.acceleration = object.required_vector("acceleration");
  if (dim == 2 && load.acceleration.z != 0 && load.acceleration.x == 0 && load.acceleration.y == 0)
    object.fail("acceleration", "points along z, which a 2D scene lacks");
  if (dim == 2) load.acceleration.z = 0;
  load.start = object.number("start", not_negative).value_or(0);
  load.stop = object.number("stop", {load.start, 1e9}).value_or(load.stop);
  load.ramp = object.number("ramp", not_negative).value_or(0);
  object.require_all_read();
  return filling;
}

void read_heat(JsonObject object, Scene& scene) {
  scene.heat_diffusion = object.number("diffusion", not_negative).value_or(0);
  for (JsonObject& entry : object.objects("heaters", max_scene_parts)) {
    Heater heater{read_box(entry.object("region"), scene.conventions.dim),
                  entry.required_number("temperature", temperatures)};
    heater.start = entry.number("start", not_negative).value_or(0);
    heater.stop = entry.number("stop", {heater.start, 1e9}).value_or(heater.stop);
    entry.require_all_read();
    scene.heaters.push_back(heater);
  }
  object.require_all_read();
}

}  // namespace sphbench
