#include "verification/ports/golden_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/frames/particle_csv.hpp"
#include "io/outputs/earlier_results.hpp"
#include "io/outputs/output_file.hpp"
#include "io/text/json_object.hpp"
#include "io/text/number.hpp"
#include "solvers/schemes/solver_table.hpp"
#include "solvers/schemes/wcsph.hpp"
#include "verification/ports/differences.hpp"
#include "verification/ports/golden_answers.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr int golden_format = 1;
constexpr const char* manifest_name = "manifest.json";

void write_table(const fs::path& path, const std::vector<CsvColumn>& columns) {
  std::vector<std::int64_t> id(columns[0].second->size());
  std::iota(id.begin(), id.end(), 0);
  write_particle_csv(path, id, columns);
}

nlohmann::ordered_json manifest_of(const GoldenCase& golden) {
  const Scene& scene = golden.scene;
  const Conventions& c = scene.conventions;
  nlohmann::ordered_json manifest = {
      {"format", golden_format},
      {"solver", golden.settings.solver},
      {"dim", c.dim},
      {"spacing", c.spacing},
      {"support", c.support},
      {"kernel", name_of(kernel_names, c.kernel)},
      {"rest_density", c.rest_density},
      {"mass", c.mass},
      {"gravity", {scene.gravity.x, scene.gravity.y, scene.gravity.z}},
      {"viscosity_alpha", scene.viscosity.coefficient},
      {"viscosity_sound_speed", scene.nominal_sound_speed()},
      {"cohesion_kappa", scene.cohesion},
      {"cohesion_core", scene.cohesion_core * c.spacing},
      {"dt", golden.settings.fixed_dt.value_or(0)}};
  const SolverEntry& solver = find_solver(golden.settings.solver);
  if (solver.equation_of_state) {
    const StateLaw law = state_law(scene, golden.settings);
    manifest["stiffness"] = law.stiffness;
    manifest["exponent"] = law.exponent;
  }
  if (solver.iterative) manifest["iterations"] = golden.settings.max_iterations;
  if (solver.divergence_solve) {
    manifest["divergence_iterations"] = golden.settings.max_divergence_iterations;
  }
  if (golden.input.matter) {
    manifest["young"] = scene.materials[0].solid->young;
    manifest["poisson"] = scene.materials[0].solid->poisson;
    manifest["heat_diffusion"] = scene.heat_diffusion;
  }
  for (const Stage& stage : golden.stages) {
    manifest["stages"].push_back(
        {{"name", stage.name}, {"components", stage.components}, {"tolerance", stage.tolerance}});
  }
  return manifest;
}

std::vector<fs::path> cases_in(const fs::path& root) {
  std::vector<fs::path> cases;
  for (const fs::directory_entry& entry : fs::directory_iterator(root)) {
    if (std::error_code unreadable; fs::exists(entry.path() / manifest_name, unreadable)) {
      cases.push_back(entry.path());
    }
  }
  std::sort(cases.begin(), cases.end());
  return cases;
}

// The ranges here keep a step on an edited case short.
Scene scene_in(JsonObject& manifest) {
  constexpr NumberRange positive{1e-12, 1e12}, not_negative{0, 1e12};
  Scene scene;
  Conventions& c = scene.conventions;
  c.dim = manifest.integer("dim", {2, 3}).value_or(c.dim);
  c.spacing = manifest.required_number("spacing", positive);
  c.support = manifest.required_number("support", {c.spacing, 8 * c.spacing});
  c.kernel = manifest.choice("kernel", kernel_names).value_or(c.kernel);
  c.rest_density = manifest.required_number("rest_density", positive);
  const double cell_mass = c.rest_density * c.cell_volume();
  c.mass = manifest.required_number("mass", {cell_mass / 10, cell_mass * 10});
  scene.gravity = manifest.required_vector("gravity");
  scene.viscosity.coefficient = manifest.required_number("viscosity_alpha", not_negative);
  scene.flow_speed =
      manifest.required_number("viscosity_sound_speed", positive) / Scene().nominal_sound_speed();
  scene.cohesion = manifest.required_number("cohesion_kappa", not_negative);
  scene.cohesion_core = manifest.required_number("cohesion_core", not_negative) / c.spacing;
  if (const std::optional<double> young = manifest.number("young", positive)) {
    make_elastic(scene, *young, manifest.required_number("poisson", {0, 0.499}),
                 manifest.required_number("heat_diffusion", not_negative));
  }
  return scene;
}

SolverSettings settings_in(JsonObject& manifest) {
  constexpr NumberRange few{1, 100};
  SolverSettings settings;
  settings.solver = manifest.text("solver").value_or("");
  settings.fixed_dt = manifest.required_number("dt", seconds_range);
  settings.damped_start = false;
  settings.stiffness = manifest.number("stiffness", stiffness_range);
  settings.tait_exponent = manifest.integer("exponent", few).value_or(settings.tait_exponent);
  settings.max_iterations = manifest.integer("iterations", few).value_or(1);
  settings.min_iterations = settings.max_iterations;
  // More would stop on a tolerance, and so make the list of stages depend on the answers.
  settings.max_divergence_iterations =
      manifest.integer("divergence_iterations", {1, 1}).value_or(1);
  return settings;
}

ParticleTable read_case_table(const fs::path& path, const std::vector<std::string>& names = {}) {
  // Some stages loop over all pairs.
  constexpr std::size_t most = 20'000;
  ParticleTable table = read_particles(path, Columns::all(names));
  if (table.size() > most) {
    throw InputError(fmt::format("{} has over {} particles", table.source, most));
  }
  return table;
}

GoldenCase case_in(const fs::path& folder, JsonObject& manifest) {
  GoldenCase golden;
  golden.scene = scene_in(manifest);
  golden.settings = settings_in(manifest);
  const ParticleTable input = read_case_table(folder / "input.csv");
  golden.input = {
      input.position(), input.vectors(Quantity::vx), {}, input.vectors(Quantity::pressure, 1).x};
  const ParticleTable walls = read_case_table(folder / "boundary.csv", {"value=psi"});
  golden.boundary = walls.position();
  golden.boundary_mass = walls.vectors(Quantity::value, 1).x;
  if (golden.scene.has_solid_matter()) {
    const ParticleTable rest = read_case_table(folder / "rest.csv", {"value=temperature"});
    if (rest.id != input.id) throw InputError(rest.source + " has other ids than input.csv");
    MatterState& matter = golden.input.matter.emplace();
    matter.first_position = rest.position();
    matter.temperature = rest.vectors(Quantity::value, 1).x;
  }
  return golden;
}

void compare_stages(Comparison& comparison, const fs::path& golden, const fs::path& answers,
                    const CompareOptions& options, bool own_tolerance) {
  const nlohmann::json json = read_json(golden / manifest_name);
  JsonObject manifest(json, (golden / manifest_name).string());
  if (manifest.integer("format", {1, 1e9}) != golden_format) {
    manifest.fail("format",
                  fmt::format("must be {}; a newer sphbench wrote this case", golden_format));
  }
  StoredCase stored{read_particles(golden / "input.csv", Columns()).position(), {}, [&] {
                      return case_in(golden, manifest);
                    }};
  for (JsonObject& stage : manifest.objects("stages")) {
    const std::string name = stage.text("name").value_or("");
    const std::string file = name + ".csv";
    if (!fs::exists(answers / file)) continue;
    stored.answered.push_back(
        {name, stage.number("tolerance", {0, 1e300}).value_or(0), golden / file, answers / file});
  }
  if (stored.answered.empty()) {
    return refuse(comparison,
                  answers.string() + " holds no file named after a stage, such as density.csv");
  }
  judge_answers(comparison, stored, options, own_tolerance);
}

}  // namespace

void write_golden_case(const fs::path& root, const GoldenCase& golden) {
  const fs::path folder = root / golden.name;
  prepare_folder(folder);
  set_aside(folder / manifest_name);
  const VectorField<double>& x = golden.input.position;
  const VectorField<double>& v = golden.input.velocity;
  write_table(folder / "input.csv", {{"x", &x.x},
                                     {"y", &x.y},
                                     {"z", &x.z},
                                     {"vx", &v.x},
                                     {"vy", &v.y},
                                     {"vz", &v.z},
                                     {"pressure", &golden.input.pressure}});
  if (const std::optional<MatterState>& matter = golden.input.matter) {
    const VectorField<double>& rest = matter->first_position;
    write_table(
        folder / "rest.csv",
        {{"x", &rest.x}, {"y", &rest.y}, {"z", &rest.z}, {"temperature", &matter->temperature}});
  }
  const VectorField<double>& b = golden.boundary;
  write_table(folder / "boundary.csv",
              {{"x", &b.x}, {"y", &b.y}, {"z", &b.z}, {"psi", &golden.boundary_mass}});
  for (const Stage& stage : golden.stages) {
    const VectorField<double>& s = stage.values;
    const fs::path path = folder / (stage.name + ".csv");
    if (stage.components == 1) {
      write_table(path, {{"value", &s.x}});
    } else {
      write_table(path, {{"value_x", &s.x}, {"value_y", &s.y}, {"value_z", &s.z}});
    }
  }
  // Last, so that a folder with a manifest is complete.
  write_file(folder / manifest_name, manifest_of(golden).dump(1) + '\n');
}

bool holds_golden_cases(const fs::path& folder) {
  return fs::exists(folder / manifest_name) || !cases_in(folder).empty();
}

std::vector<Comparison> compare_with_golden(const fs::path& golden, const fs::path& answers,
                                            const CompareOptions& options, bool own_tolerance) {
  std::vector<Comparison> comparisons;
  const auto compare = [&](const fs::path& one, const fs::path& answer) {
    comparisons.push_back({fs::canonical(one).filename().string()});
    compare_stages(comparisons.back(), one, answer, options, own_tolerance);
  };
  if (fs::exists(golden / manifest_name)) {
    compare(golden, answers);
    return comparisons;
  }
  for (const fs::path& one : cases_in(golden)) {
    if (fs::is_directory(answers / one.filename())) compare(one, answers / one.filename());
  }
  if (comparisons.empty()) {
    comparisons.push_back({answers.string()});
    refuse(comparisons.back(), "no folder here is named after a case in " + golden.string());
  }
  return comparisons;
}

std::vector<std::string> unmatched_answers(const fs::path& golden, const fs::path& answers) {
  std::vector<std::string> warnings;
  for (fs::recursive_directory_iterator entry(answers,
                                              fs::directory_options::skip_permission_denied);
       entry != fs::end(entry); ++entry) {
    const fs::path& path = entry->path();
    std::error_code unknown;
    if (fs::exists(golden / path.lexically_relative(answers), unknown)) continue;
    entry.disable_recursion_pending();
    const bool is_folder = entry->is_directory(unknown);
    const std::string name = path.filename().string();
    if (name.starts_with('.') || name == "dump.csv" ||
        (!is_folder && lower_case(path.extension().string()) != ".csv"))
      continue;
    warnings.push_back(fmt::format("{} is not judged: no {} has that name", path.string(),
                                   is_folder ? "case" : "stage"));
  }
  std::sort(warnings.begin(), warnings.end());
  return warnings;
}

}  // namespace sphbench
