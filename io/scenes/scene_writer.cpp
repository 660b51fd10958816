#include <nlohmann/json.hpp>
#include <stdexcept>

#include "io/scenes/scene_file.hpp"

namespace sphbench {
namespace {

using Json = nlohmann::ordered_json;

template <class T>
Json list_of(const Vec3<T>& v) {
  return {v.x, v.y, v.z};
}

Json solid_entry(const Solid& solid) {
  if (solid.moves()) throw std::logic_error("a moving solid cannot be written");
  Json corners = Json::array();
  for (const Triangle& triangle : solid.triangles) {
    for (const Vec3d& corner : triangle) corners.push_back(list_of(corner));
  }
  return {{"triangles", corners}, {"inset", solid.inset}};
}

}  // namespace

std::string scene_file_text(const Scene& scene, const std::string& judge) {
  if (scene.is_mixture() || !scene.emitters.empty() || !scene.particle_sets.empty()) {
    throw std::logic_error("only blocks of one fluid can be written");
  }
  const Conventions& c = scene.conventions;
  Json file{{scene_format_key, scene_format},
            {"name", scene.name},
            {"judge", judge},
            {"dim", c.dim},
            {"spacing", c.spacing},
            {"support_in_spacings", c.support / c.spacing},
            {"mass_in_cells", c.mass / (c.rest_density * c.cell_volume())},
            {"kernel", name_of(kernel_names, c.kernel)},
            {"gravity", list_of(scene.gravity)},
            {"duration", scene.duration},
            {"flow_speed", scene.flow_speed},
            {"agitation", scene.agitation},
            {"solid_gap", scene.solid_gap}};
  if (scene.max_dt < Scene{}.max_dt) file["max_dt"] = scene.max_dt;
  file["settle"] = {{"time", scene.settle_time}, {"damping", scene.settle_damping}};
  file["materials"]["water"]["density"] = c.rest_density;
  file["viscosity"] = {{"model", name_of(viscosity_names, scene.viscosity.model)},
                       {"coefficient", scene.viscosity.coefficient}};
  file["tension"] = {{"cohesion", scene.cohesion},
                     {"core", scene.cohesion_core},
                     {"colour", scene.colour_tension}};
  if (scene.tank)
    file["tank"] = {{"low", list_of(scene.tank->low)}, {"high", list_of(scene.tank->high)}};
  for (const FluidBlock& block : scene.blocks) {
    file["fluid"].push_back({{"lattice",
                              {{"first", list_of(block.first)},
                               {"count", list_of(block.count)},
                               {"round", block.round}}},
                             {"velocity", list_of(block.velocity)},
                             {"angular_velocity", list_of(block.angular_velocity)},
                             {"strain_rate", list_of(block.strain_rate)}});
  }
  for (const Solid& solid : scene.solids) file["solids"][solid.name] = solid_entry(solid);
  std::string text;
  for (const auto& item : file.items()) {
    text += text.empty() ? "{\n  \"" : ",\n  \"";
    text.append(item.key()).append("\": ").append(item.value().dump());
  }
  return text + "\n}\n";
}

}  // namespace sphbench
