#include "api/options/claim_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "api/options/particle_options.hpp"
#include "io/particles/placement.hpp"
#include "io/text/number.hpp"
#include "solvers/setup/initial_state.hpp"
#include "solvers/setup/local_frame.hpp"

namespace sphbench {
namespace {

// Any units will do, so long as the powers of a length stay finite in double.
constexpr NumberRange any_size{1e-60, 1e60};

/// Half of the last typed place, relatively. Up to three digits are a round number, meant exactly.
double slack_of(const GivenOptions& given, const std::string& name) {
  constexpr std::size_t fewest_rounded_digits = 4;
  std::string digits = given.text(name).value_or("");
  digits = digits.substr(0, digits.find_first_of("eE"));
  std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.find_last_not_of('0') + 1 < fewest_rounded_digits) return 0;
  return 0.5 / parse_number(digits).value_or(INFINITY);
}

std::optional<Vec3d> vector_from(const GivenOptions& given, const std::string& name, double least) {
  if (!given.has(name)) return std::nullopt;
  const std::vector<std::string> parts = given.list(name, true);
  Vec3d v;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::optional<double> value = axis < parts.size() ? parse_number(parts[axis]) : 0;
    if (parts.size() < 2 || parts.size() > 3 || !value ||
        !(*value >= least && *value <= any_size.high)) {
      throw InputError(fmt::format("--{} takes a {}number for each axis, as X,Y or X,Y,Z", name,
                                   least == 0 ? "non-negative " : ""));
    }
    v[static_cast<int>(axis)] = *value;
  }
  return v;
}

template <class Table, class Value>
void read_name(const GivenOptions& given, const std::string& flag, const Table& table,
               Value& value) {
  if (const auto name = given.text(flag)) value = find_named(table, *name, "--" + flag).value;
}

Claims claims_from(const GivenOptions& given, Claims claims) {
  if (given.has("dim")) claims.dim = dim_from(given);
  const double of_radius = slack_of(given, "radius");
  const auto read = [&](const std::string& name, std::optional<Approximate>& claim,
                        double implied_slack) {
    if (const auto value = given.number(name, any_size)) {
      claim = Approximate{*value, slack_of(given, name)};
    } else if (claim) {
      claim->slack = implied_slack;
    }
  };
  read("support", claims.support, of_radius);
  read("rest-density", claims.rest_density, 0);
  read("mass", claims.mass, claims.dim.value_or(3) * of_radius + slack_of(given, "rest-density"));
  read_name(given, "kernel", kernel_names, claims.kernel);
  read_name(given, "gradient-kernel", kernel_names, claims.gradient_kernel);
  read_name(given, "density-form", port_density_names, claims.density_form);
  read_name(given, "force-form", force_form_names, claims.force_form);
  read_name(given, "force-per", force_per_names, claims.force_per);
  if (given.has("wall-mass") || given.has("wall-pressure")) claims.mirrored_share.reset();
  read_name(given, "wall-mass", wall_mass_names, claims.wall_mass);
  read_name(given, "wall-pressure", wall_pressure_names, claims.wall_pressure);
  if (given.has("no-other-walls")) claims.walls_are_complete = true;
  claims.cutoff = given.number("cutoff", {0.1, 2});
  if (claims.cutoff > 1 && claims.kernel != KernelKind::gaussian) {
    throw InputError(
        "--cutoff above 1 needs --kernel gaussian; the other kernels end at their support");
  }
  if (given.has("period")) claims.period = period_from(given);
  claims.gravity = vector_from(given, "gravity", -any_size.high).value_or(Vec3d{});
  return claims;
}

}  // namespace

std::optional<Vec3d> period_from(const GivenOptions& given) {
  return vector_from(given, "period", 0);
}

DumpRequest dump_request_from(const GivenOptions& given, const Scene* scene) {
  DumpRequest request;
  Claims claims;
  if (scene != nullptr) {
    const auto moves = [](const Solid& solid) { return solid.moves(); };
    if (scene->materials.size() > 1 || scene->walls != WallModel::weighted ||
        std::any_of(scene->solids.begin(), scene->solids.end(), moves)) {
      throw InputError("--scene takes one fluid between weighted walls that stand still, which " +
                       scene->name + " is not");
    }
    claims = with_our_walls(claims_of(scene->conventions));
    if (scene->period().any()) claims.period = scene->period().length;
    const InitialState initial = make_initial_state(*scene);
    request.walls = initial.boundary;
    translate(request.walls, initial.origin);
    if (scene->emitters.empty()) request.scene_particles = initial.position.size();
  } else if (given.has("radius")) {
    claims = claims_of(conventions_from(given));
  }
  request.claims = claims_from(given, claims);
  request.fluid_types = given.list("fluid-type");
  request.skip_near_walls = given.has("skip-near-walls");
  request.lag = given.number("lag", {-1e3, 1e3}).value_or(0);
  request.dt = given.number("dt", {1e-12, 1e3});
  request.assume_float = given.has("float");
  request.threads = threads_from(given);
  return request;
}

std::vector<std::string> doubts_about_frame(const ParticleTable& table,
                                            const DumpRequest& request) {
  std::vector<std::string> doubts;
  if (const Claims claims = request.claims.value_or(Claims{}); claims.dim == 3) {
    const double spacing = claims.support ? claims.support->value / 2 : 0;
    if (const auto warning = flatness_warning(table, spacing)) doubts.push_back(*warning);
  }
  if (request.scene_particles > 0 && request.scene_particles != table.size()) {
    doubts.push_back(
        fmt::format("the scene has {} particles and the file {}; --particles or "
                    "--radius sets the size of a scene of ours",
                    request.scene_particles, table.size()));
  }
  return doubts;
}

}  // namespace sphbench
