#include "io/checkpoints/run_identity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/text/number.hpp"
#include "solvers/options/option_table.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

std::string words_for(double value) {
  return value == 1e300 ? "none" : fmt::format("{}", value);
}
std::string words_for(const std::string& text) {
  return text.empty() ? "none" : text;
}
std::string words_for(const Vec3d& v) {
  return fmt::format("[{}, {}, {}]", v.x, v.y, v.z);
}
std::string words_for(const Box& box) {
  return words_for(box.low) + " to " + words_for(box.high);
}
/// Of anything made of doubles alone.
template <class T>
std::string words_for(const std::vector<T>& list) {
  if (list.empty()) return "none";
  const auto* bytes = reinterpret_cast<const Bytef*>(list.data());
  return fmt::format("{} items with checksum {:08x}", list.size(),
                     crc32_z(0, bytes, list.size() * sizeof(T)));
}
template <class T>
std::string words_for(const std::optional<T>& value) {
  if (!value) return "none";
  if constexpr (std::is_arithmetic_v<T>)
    return words_for(static_cast<double>(*value));
  else
    return words_for(*value);
}

/// Each part is taken apart by name, so a new member does not compile until it is listed here.
/// List a new one only where it differs from its default, or earlier checkpoints would be refused.
class IdentityList {
 public:
  IdentityList(RunIdentity& rows, std::string prefix) : rows_(rows), prefix_(std::move(prefix)) {}

  IdentityList part(const std::string& name) const { return {rows_, prefix_ + name + '.'}; }
  template <class T>
  const IdentityList& operator()(const char* name, const T& value) const {
    if constexpr (std::is_same_v<T, bool>) {
      rows_.emplace_back(prefix_ + name, value ? "true" : "false");
    } else if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      rows_.emplace_back(prefix_ + name, words_for(static_cast<double>(value)));
    } else {
      rows_.emplace_back(prefix_ + name, words_for(value));
    }
    return *this;
  }

  void add(const Filling& filling) const {
    const auto& [temperature, object, load, turned, fixed] = filling;
    if (fixed) (*this)("fixed", fixed);
    (*this)("temperature", temperature)("object", object)("turned", turned);
    const auto& [acceleration, start, stop, ramp] = load;
    part("load")("acceleration", acceleration)("start", start)("stop", stop)("ramp", ramp);
  }
  void add(const std::optional<Motion>& motion) const {
    if (!motion) return;
    const auto& [velocity, spin, stroke, swing, period, path, pivot, start, stop, ramp] = *motion;
    part("motion")("velocity", velocity)("angular_velocity", spin)("stroke", stroke)(
        "swing", swing)("period", period)("path", path)("pivot", pivot)("start", start)(
        "stop", stop)("ramp", ramp);
  }
  void add(const FluidBlock& block) const {
    const auto& [first, count, velocity, spin, strain_rate, round, material, only_hushes, filling,
                 outline, follows_outline, follows_judge] = block;
    (*this)("first", first)("count", count.as<double>())("velocity", velocity)(
        "angular_velocity", spin)("strain_rate", strain_rate)("round", round)("material", material)(
        "mesh", outline);
    add(filling);
  }
  void add(const ParticleSet& set) const {
    const auto& [file_name, position, velocity, material, filling] = set;
    (*this)("position", position)("velocity", velocity)("material", material);
    add(filling);
  }
  void add(const Emitter& emitter) const {
    const auto& [centre, direction, up, rows, columns, radius, speed, start, stop, material,
                 motion] = emitter;
    (*this)("centre", centre)("direction", direction)("up", up)("rows", rows)("columns", columns)(
        "radius", radius)("speed", speed)("start", start)("stop", stop)("material", material);
    add(motion);
  }
  void add(const Solid& solid) const {
    const auto& [label, triangles, role, inset, dense, dense_factor, motion, free] = solid;
    (*this)("triangles", triangles)("role", role)("inset", inset)("dense", dense)("dense_factor",
                                                                                  dense_factor);
    add(motion);
    if (!free) return;
    const auto& [density, velocity, spin, restitution, friction, mass] = *free;
    part("free")("density", density)("velocity", velocity)("angular_velocity", spin)(
        "restitution", restitution)("friction", friction)("mass", mass);
  }
  void add(const Material& material) const {
    const auto& [label, density, viscosity, limit, solid] = material;
    (*this)("density", density)("viscosity", viscosity)("emission_limit", limit);
    if (!solid) return;
    const auto& [rigid, young, poisson, damping, elastic, plastic, fracture, sets, melts] = *solid;
    part("solid")("rigid", rigid)("young", young)("poisson", poisson)("viscosity", damping)(
        "elastic_limit", elastic)("plastic_limit", plastic)("fracture_stretch", fracture)(
        "solid_point", sets)("melting_point", melts);
  }
  void add(const Heater& heater) const {
    const auto& [region, temperature, start, stop] = heater;
    (*this)("region", region)("temperature", temperature)("start", start)("stop", stop);
  }
  void add(const Probe& probe) const {
    const auto& [name, kind, at, region, material, body, axis, up, bearer, about] = probe;
    (*this)("kind", name_of(probe_names, kind))("at", at)("region", region)("material", material)(
        "solid", body)("axis", std::string(1, "xyz"[axis]))("up", up);
    if (is_load(kind)) (*this)("bearer", bearer)("about", about);
  }
  template <class Part>
  void add_each(const char* name, const std::vector<Part>& parts) const {
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if constexpr (std::is_same_v<Part, Solid> || std::is_same_v<Part, Material> ||
                    std::is_same_v<Part, Probe>) {
        part(fmt::format("{}[{}] ({})", name, k, parts[k].name)).add(parts[k]);
      } else {
        part(fmt::format("{}[{}]", name, k)).add(parts[k]);
      }
    }
  }

 private:
  RunIdentity& rows_;
  std::string prefix_;
};

void add_options(const Scene& scene, SolverSettings settings, RunIdentity& rows) {
  if (settings.eta == capabilities_of(settings.solver).default_eta) settings.eta.reset();
  // The solver is always named.
  const RunIdentity defaults = option_values(Scene{}, SolverSettings{.solver = settings.solver});
  for (const auto& row : option_values(scene, settings)) {
    if (std::find(defaults.begin(), defaults.end(), row) != defaults.end()) continue;
    const std::optional<double> number = parse_number(row.second);
    rows.emplace_back(row.first, number ? words_for(*number) : row.second);
  }
}

constexpr const char* identity_entry = "identity";

}  // namespace

RunIdentity identity_of(const Scene& scene, const SolverSettings& settings,
                        const std::vector<Probe>& probes) {
  RunIdentity rows;
  const IdentityList list(rows, "");
  const auto& [dim, spacing, support, rest_density, mass, kernel] = scene.conventions;
  list("scene", scene.name)("solver", settings.solver)("dim", dim)("spacing", spacing);
  list("support", support)("rest density", rest_density)("mass", mass);
  list("kernel", name_of(kernel_names, kernel));
  list("gravity", scene.gravity)("tank", scene.tank)("period", scene.period().length);
  list("heat.diffusion", scene.heat_diffusion);
  for (std::size_t face = 0; face < scene.sliding_walls.size(); ++face) {
    if (scene.sliding_walls[face] != Vec3d{})
      list(fmt::format("sliding_walls[{}]", face).c_str(), scene.sliding_walls[face]);
  }
  list.add_each("materials", scene.materials);
  list.add_each("fluid", scene.blocks);
  list.add_each("particle files", scene.particle_sets);
  list.add_each("emitters", scene.emitters);
  list.add_each("solids", scene.solids);
  list.add_each("heaters", scene.heaters);
  list.add_each("probes", probes);
  // Last, since the flow speed follows from the parts above.
  add_options(scene, settings, rows);
  return rows;
}

void save_identity(const RunIdentity& identity, Snapshot& snapshot) {
  std::string text =
      nlohmann::json(std::map<std::string, std::string>(identity.begin(), identity.end()))
          .dump(1, ' ', false, nlohmann::json::error_handler_t::replace);
  Archive::saving_to(snapshot)(identity_entry, text);
}

void require_same_run(const RunIdentity& identity, const Snapshot& snapshot) {
  // One changed spacing moves every block, so the first few say it best.
  constexpr std::size_t most_named = 4;
  const auto rows_of = [](const Snapshot& stored) {
    std::string text;
    const Archive archive = Archive::loading_from(stored);
    archive(identity_entry, text);
    nlohmann::json rows = nlohmann::json::parse(text, nullptr, false);
    archive.require(
        rows.is_object() &&
            std::all_of(rows.begin(), rows.end(), [](const auto& row) { return row.is_string(); }),
        identity_entry);
    return rows;
  };
  // Ours goes the same way, so that a name which is no UTF-8 equals itself.
  Snapshot own;
  save_identity(identity, own);
  const nlohmann::json here = rows_of(own);
  const nlohmann::json there = rows_of(snapshot);
  // A file may be renamed. Its name only helps to explain other differences.
  nlohmann::json renamed = there;
  renamed["scene"] = here["scene"];
  if (here == renamed) return;

  std::vector<std::string> names;
  for (const auto& row : identity) names.push_back(row.first);
  for (const auto& row : there.items()) {
    if (!here.contains(row.key())) names.push_back(row.key());
  }
  std::vector<std::string> differences;
  for (const std::string& name : names) {
    const std::string then = there.value(name, "not given");
    const std::string now = here.value(name, "not given");
    if (then != now) differences.push_back(fmt::format("{} was {}, and is {}", name, then, now));
  }
  const std::size_t unnamed = differences.size() - std::min(differences.size(), most_named);
  differences.resize(differences.size() - unnamed);
  if (unnamed > 0) differences.push_back(fmt::format("{} more differ", unnamed));
  throw InputError(
      fmt::format("{} is of another run: {}", snapshot.source, fmt::join(differences, "; ")));
}

}  // namespace sphbench
