#include "io/scenes/option_keys.hpp"

#include <map>

#include "solvers/options/option_table.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

/// The section "all" may also say when iterations stop, which a solver without them ignores.
constexpr SolverCapabilities every_solver{.name = "all", .iterative = true};

OptionValue value_at(JsonObject& object, const std::string& key, const OptionMember& member) {
  if (member.kind == OptionKind::on_off) return object.flag(key);
  if (member.kind == OptionKind::whole_number) return object.integer(key, member.range);
  if (member.kind != OptionKind::choice) return object.number(key, member.range);
  const std::optional<std::string> word = object.text(key);
  if (!word) return std::nullopt;
  return static_cast<double>(object.index_among(key, *word, member.choices));
}

void read_option(JsonObject& object, std::string_view key, const OptionMember& member, Scene& scene,
                 SolverSettings& settings) {
  object.attempt([&] {
    if (const OptionValue value = value_at(object, std::string(key), member))
      member.set(scene, settings, value);
  });
}

/// What a file means by leaving a key out, where a Scene's own default differs.
void set_file_defaults(JsonObject& root, Scene& scene) {
  scene.settle_damping = 10;
  // Just under the 1.2 spacings at which an inset surface leaves its fluid.
  scene.solid_gap = 1.1;
  if (scene.materials.size() == 1 && !root.has("viscosity"))
    scene.viscosity = {physical_viscosity_of(scene.preset), scene.materials[0].viscosity};
}

void require_one_viscosity(JsonObject& root, const Scene& scene) {
  if (!root.has("viscosity")) return;
  JsonObject viscosity = root.object("viscosity");
  if (scene.is_mixture()) {
    root.fail("viscosity",
              "applies to one fluid without solids; give each of the materials its own");
  }
  if (!scene.materials.empty() && scene.materials[0].viscosity > 0)
    root.fail("viscosity", "is also given by the material");
  if (!viscosity.has("coefficient")) viscosity.fail_missing("coefficient");
}

}  // namespace

void read_scene_options(JsonObject& root, Scene& scene) {
  set_file_defaults(root, scene);
  require_one_viscosity(root, scene);
  SolverSettings unused;
  std::map<std::string, JsonObject> sections;
  for (const OptionRow& row : option_table()) {
    if (!row.member.of_scene || row.key.empty()) continue;
    JsonObject* object = &root;
    std::string_view key = row.key;
    if (const std::size_t dot = key.find('.'); dot != std::string_view::npos) {
      const std::string section(key.substr(0, dot));
      object = &sections.try_emplace(section, root.object(section)).first->second;
      key.remove_prefix(dot + 1);
    }
    read_option(*object, key, row.member, scene, unused);
  }
  if (scene.interface_tension > 0 && scene.materials.size() < 2)
    root.fail("tension.interface", "needs two materials");
  for (const auto& section : sections) section.second.require_all_read();
}

void read_solver_options(JsonObject object, const std::string& section, SolverSettings& settings) {
  const SolverCapabilities& solver =
      section == every_solver.name ? every_solver : capabilities_of(section);
  Scene unused;
  for (const OptionRow& row : option_table()) {
    if (!row.member.of_scene && !row.key.empty() && row.is_for(solver))
      read_option(object, row.key, row.member, unused, settings);
  }
  if (solver.iterative && object.has("min_iterations") &&
      settings.min_iterations > settings.max_iterations)
    object.fail("min_iterations", "exceeds max_iterations");
  object.require_all_read();
}

}  // namespace sphbench
