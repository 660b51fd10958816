#include "io/scenes/scene_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/results/series_types.hpp"
#include "io/scenes/option_keys.hpp"
#include "io/scenes/scene_layout.hpp"
#include "io/scenes/size_keys.hpp"
#include "io/text/text_file.hpp"
#include "solvers/options/preset.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/setup/body_force.hpp"

namespace sphbench {
namespace {

using nlohmann::json;
constexpr NumberRange any_number{-1e18, 1e18}, any_time{0, 1e18};
const std::vector<std::string> solver_sections = names_of(solver_capabilities);

bool among(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::vector<std::string> read_solver_names(JsonObject& root, const std::string& key) {
  std::vector<std::string> names = root.texts(key);
  for (const std::string& name : names) root.index_among(key, name, solver_sections);
  return names;
}

/// The keys of a force or a torque.
void read_load(JsonObject& object, const Scene& scene, Probe& probe) {
  const bool is_flat = scene.conventions.dim == 2;
  const bool turns = probe.kind == ProbeKind::torque;
  // A solid that is called tank comes first, and so keeps its name.
  std::vector<std::string> bearers = names_of(scene.solids);
  if (scene.tank && !among(bearers, "tank")) bearers.emplace_back("tank");
  if (!object.has("solid")) object.fail_missing("solid");
  if (bearers.empty()) object.fail("solid", "names nothing: the scene has no solid and no tank");
  const std::size_t bearer = object.index_among("solid", *object.text("solid"), bearers);
  if (bearer < scene.solids.size()) probe.bearer = bearer;
  if (is_flat && turns) probe.axis = 2;
  if (const std::optional<std::string> axis = object.text("axis"))
    probe.axis = static_cast<int>(object.index_among("axis", *axis, {"x", "y", "z"}));
  if (is_flat && turns != (probe.axis == 2))
    object.fail("axis", turns ? "must be z for a torque in 2D" : "must be x or y in 2D");
  if (turns) probe.about = object.vector("at");
  if (is_flat && probe.about) probe.about->z = 0;
  if (object.has("region")) probe.region = read_box(object.object("region"), scene.conventions.dim);
}

Probe read_probe(const std::string& name, JsonObject& object, const Scene& scene) {
  using enum ProbeKind;
  const std::optional<ProbeKind> kind = object.choice("kind", probe_names);
  if (!kind) object.fail_missing("kind");
  Probe probe{name, *kind};
  const auto is = [&](std::initializer_list<ProbeKind> kinds) {
    return std::find(kinds.begin(), kinds.end(), *kind) != kinds.end();
  };
  if (is({level, pressure, submersion})) probe.at = object.required_vector("at");
  if (scene.conventions.dim == 2) probe.at.z = 0;
  if (is({pressure}) && scene.tank) {
    // A dry sensor reads 0, which would pass any upper limit.
    const double reach = scene.conventions.support;
    const Vec3d margin{reach, reach, reach};
    if (!Box{scene.tank->low - margin, scene.tank->high + margin}.contains(
            scene.period().wrapped(probe.at)))
      object.fail("at", "lies outside the tank");
  }
  probe.up = up_in(scene);
  probe.axis = nearest_axis(probe.up);
  if (is({centre, body, velocity, strain, conduction_error, level, submersion, wavelength,
          steepness}) &&
      object.has("axis")) {
    probe.axis =
        static_cast<int>(object.index_among("axis", *object.text("axis"), {"x", "y", "z"}));
    if (is({level, submersion, wavelength, steepness}) && probe.axis >= scene.conventions.dim)
      object.fail("axis", "must be x or y in 2D");
    probe.up = {};
    probe.up[probe.axis] = 1;
  }
  if (is({body, tilt, submersion})) {
    std::vector<std::string> moving;
    for (const Solid& solid : scene.solids) {
      if (solid.moves()) moving.push_back(solid.name);
    }
    if (!object.has("solid")) object.fail_missing("solid");
    probe.body = object.index_among("solid", *object.text("solid"), moving);
  }
  if (is_load(*kind)) {
    read_load(object, scene, probe);
  } else if (!is({body, tilt, missing_ids, mass})) {
    if (object.has("region") || is({wavelength, steepness}))
      probe.region = read_box(object.object("region"), scene.conventions.dim);
    if (object.has("material") || is({gap, pressure_slope}))
      probe.material = read_material(object, scene);
  }
  for (const Solid& solid : scene.solids) {
    if (is({penetration}) && solid.role == SolidRole::by_fluid)
      object.fail("kind", "penetration needs a role for the solid " + solid.name);
  }
  if (is_of_matter(*kind) && !scene.has_matter())
    object.fail("kind", "needs a scene with solid materials or heat");
  if (is({gap}) && scene.materials.size() < 2) object.fail("kind", "gap needs two materials");
  object.require_all_read();
  return probe;
}

SeriesCheck read_check(const std::string& name, JsonObject& object,
                       const std::vector<std::string>& series,
                       const std::vector<std::string>& cases) {
  SeriesCheck check{name, object.text("of").value_or(name)};
  object.index_among("of", check.series, series);
  check.from = object.number("from", any_time).value_or(0);
  check.to = object.number("to", {check.from, 1e18}).value_or(check.to);
  check.statistic = object.choice("statistic", statistic_names).value_or(check.statistic);
  check.expected = object.number("expected", any_number);
  if (const auto rate = object.number("rate", any_number)) {
    check.rate = *rate;
    check.expected = check.expected.value_or(0);
  }
  check.against = object.text("against").value_or("");
  if (object.has("against")) object.index_among("against", check.against, cases);

  check.relative = object.flag("relative").value_or(false);
  if (check.relative && !check.expected && check.against.empty())
    object.fail("relative", "needs expected or against");
  check.in_spacings = object.flag("in_spacings").value_or(false);
  check.at_most = object.number("at_most", any_number);
  check.at_least = object.number("at_least", {1e-18, 1e18});
  if (check.at_most && check.at_least)
    object.fail("at_least", "and at_most exclude each other; give expected and at_most");
  check.is_guard = object.flag("guard").value_or(false);
  check.measures = object.text("measures").value_or("");
  check.reason = object.text("reason").value_or("");
  object.require_all_read();
  return check;
}

KnownFailure read_known_failure(JsonObject& object, const ScenePlan& plan) {
  KnownFailure known{object.text("check").value_or(""), object.text("cause").value_or("")};
  if (known.check.empty()) object.fail_missing("check");
  if (known.cause.empty()) object.fail_missing("cause");
  // A judge's checks have their names only after a run.
  if (plan.judge.empty()) {
    std::vector<std::string> names{"blow-up", "escaped", "mean-compression"};
    for (const SeriesCheck& check : plan.checks) {
      if (check.at_most) names.push_back(check.name);
      if (check.at_least) names.push_back(check.name + "-shortfall");
    }
    object.index_among("check", known.check, names);
  }
  known.up_to = object.required_number("up_to", any_number);
  known.solvers = read_solver_names(object, "solvers");
  known.from_particles = object.number("from_particles", {0, 1e18}).value_or(0);
  known.to_particles =
      object.number("to_particles", {known.from_particles, 1e18}).value_or(known.to_particles);
  object.require_all_read();
  return known;
}

}  // namespace

struct SceneDocument::Parsed {
  struct Case {
    json merged;
    std::string source;
  };
  std::vector<Case> cases;
  SceneAssets assets;

  JsonObject root(std::size_t which) const { return {cases[which].merged, cases[which].source}; }

  /// `own` is what the case changed.
  ScenePlan read_plan(std::size_t which, const std::vector<std::string>& names, const json& own) {
    JsonObject object = root(which);
    ScenePlan plan;
    object.gather_errors([&] { plan = read_plan_from(object, which, names, own); });
    return plan;
  }

  ScenePlan read_plan_from(JsonObject& object, std::size_t which,
                           const std::vector<std::string>& names, const json& own) {
    ScenePlan plan;
    plan.name = names[which];
    read_size_keys(object, plan);
    const Scene scene = read_layout(object, plan.spacing, assets);
    plan.fixed_spacing = !scene.particle_sets.empty();
    for (const JsonObject& fluid : object.objects("fluid"))
      plan.fixed_spacing = plan.fixed_spacing || fluid.has("lattice");
    if (plan.fixed_spacing && (plan.size || plan.full_spacing != plan.spacing)) {
      object.fail(plan.size ? "size" : "full_spacing",
                  "does not fit fluid from a file or a lattice");
    }
    plan.solvers = read_solver_names(object, "solvers");
    plan.quick = object.has("quick") ? read_solver_names(object, "quick") : solver_sections;
    JsonObject solver = object.object("solver");
    SolverSettings unused;
    read_solver_options(solver.object("all"), "all", unused);
    for (const std::string& section : solver_sections)
      read_solver_options(solver.object(section), section, unused);
    solver.require_all_read();

    plan.judge = object.text("judge").value_or("");
    plan.judge_finishes = object.flag("judge_finishes").value_or(false);
    plan.baseline = object.flag("baseline").value_or(false);
    if (plan.baseline && !own.contains("baseline")) object.fail("baseline", "belongs in a case");
    plan.colour = object.text("colour").value_or(scene.materials.size() > 1 ? "material" : "speed");
    object.index_among("colour", plan.colour,
                       {"speed", "pressure", "material", "temperature", "stress"});
    plan.samples = object.number("samples", {2, 1e5}).value_or(plan.samples);
    std::vector<std::string> series = standing_series_names();
    for (auto& named : object.named_objects("probes", max_scene_parts)) {
      const std::string& name = named.first;
      if (name == "time" || among(series, name))
        object.fail("probes." + name, "has the name of a series that every run records");
      object.attempt([&] { plan.probes.push_back(read_probe(name, named.second, scene)); });
      series.push_back(name);
    }
    series.emplace_back(series::spilled.name);
    std::vector<std::string> others = names;
    std::erase(others, plan.name);
    for (auto& [name, entry] : object.named_objects("checks", max_scene_parts)) {
      SeriesCheck& check = plan.checks.emplace_back(read_check(name, entry, series, others));
      if (plan.baseline && !(own.contains("checks") && own["checks"].contains(name)))
        check.at_most = check.at_least = std::nullopt;
    }
    for (JsonObject& entry : object.objects("known_failures", max_scene_parts))
      object.attempt([&] { plan.known_failures.push_back(read_known_failure(entry, plan)); });
    plan.description = object.text("description").value_or("");
    object.ignore({scene_format_key, "name", "cases"});
    object.require_all_read();
    return plan;
  }
};

SceneDocument::SceneDocument(const std::string& text, const std::filesystem::path& source)
    : parsed_(std::make_shared<Parsed>()) {
  json base = parse_json(text, source.string());
  JsonObject root(base, source.string());
  const double format = root.required_number(scene_format_key, {1, 1e9});
  if (format != scene_format) {
    root.fail(scene_format_key,
              fmt::format("is {}, but this sphbench reads scene format {}", format, scene_format));
  }
  name_ = root.text("name").value_or(source.stem().string());
  parsed_->assets.folder = source.parent_path();

  std::vector<std::string> names;
  for (JsonObject& entry : root.objects("cases", max_cases)) {
    const std::string name = entry.text("name").value_or("");
    // With an empty name, the first case keeps the records of a file that had no cases.
    if (name.empty() && !(names.empty() && entry.has("name"))) entry.fail_missing("name");
    if (among(names, name)) entry.fail("name", "is that of an earlier case");
    names.push_back(name);
  }
  const json patches = names.empty() ? json::array({json::object()}) : base["cases"];
  if (names.empty()) names.emplace_back();
  base.erase("cases");
  for (std::size_t k = 0; k < names.size(); ++k) {
    json merged = base;
    merged.merge_patch(patches[k]);
    parsed_->cases.push_back(
        {std::move(merged), source.string() + (names[k].empty() ? "" : ", case " + names[k])});
    plans_.push_back(parsed_->read_plan(k, names, patches[k]));
  }
}

Scene SceneDocument::scene(std::size_t which, double spacing, int dim) const {
  json file = parsed_->cases[which].merged;
  if (dim != 0) file["dim"] = dim;
  JsonObject root(file, parsed_->cases[which].source);
  Scene scene = read_layout(root, spacing, parsed_->assets);
  scene.name = name_;
  return scene;
}

void SceneDocument::configure(std::size_t which, SolverSettings& settings) const {
  JsonObject root = parsed_->root(which);
  apply_preset(read_preset(root), settings);
  JsonObject solver = root.object("solver");
  read_solver_options(solver.object("all"), "all", settings);
  read_solver_options(solver.object(settings.solver), settings.solver, settings);
}

std::optional<std::string> own_scene_text(const std::filesystem::path& path) {
  std::string text = read_text(path, max_json_bytes);
  const json parsed = parse_json(text, path.string());
  // Without the first key, one of the others still shows what was meant.
  for (const char* key : {scene_format_key, "spacing", "fluid"}) {
    if (parsed.contains(key)) return text;
  }
  if (parsed.contains("format")) {
    throw InputError(path.string() +
                     (parsed.contains("scene")
                          ? " is a study, not a scene; `sweep` runs it"
                          : " is not a scene; for stored results use `report` or `regress`"));
  }
  return std::nullopt;
}

}  // namespace sphbench
