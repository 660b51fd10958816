#include "cli/options/claims.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "cli/options/common.hpp"
#include "io/text/number.hpp"

namespace sphbench {
namespace {

// Any units will do, so long as the powers of a length stay finite in double.
constexpr NumberRange any_size{1e-60, 1e60};

/// Half of the last typed place, relatively. Up to three digits are a round number, meant exactly.
double slack_of(const Arguments& arguments, const std::string& name) {
  constexpr std::size_t fewest_rounded_digits = 4;
  std::string digits = arguments.text(name).value_or("");
  digits = digits.substr(0, digits.find_first_of("eE"));
  std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.find_last_not_of('0') + 1 < fewest_rounded_digits) return 0;
  return 0.5 / parse_number(digits).value_or(INFINITY);
}

std::optional<Vec3d> vector_from(const Arguments& arguments, const std::string& name,
                                 double least) {
  if (!arguments.has(name)) return std::nullopt;
  const std::vector<std::string> parts = arguments.list(name, true);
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
void read_name(const Arguments& arguments, const std::string& flag, const Table& table,
               Value& value) {
  if (const auto name = arguments.text(flag)) value = find_named(table, *name, "--" + flag).value;
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("_-+.,/=:").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + '\'';
}

}  // namespace

Option period_option() {
  return {"period", "X,Y,Z", "the box's width along each periodic axis, and 0 along the others"};
}

std::optional<Vec3d> period_from(const Arguments& arguments) {
  return vector_from(arguments, "period", 0);
}

OptionGroup claim_options() {
  const auto choices = [](const auto& table) { return comma_separated(names_of(table)); };
  return {"Claims, which the file is held to; what is not stated is inferred",
          {{"dim", "N", "2 or 3"},
           {"kernel", "NAME", choices(kernel_names)},
           {"gradient-kernel", "NAME", "the kernel whose slope the force uses, if it is another"},
           {"support", "H", "radius at which the kernel ends; 3 h for a Gaussian"},
           {"cutoff", "C", "pairs are taken out to C supports; 1.5 for a Gaussian without end"},
           {"mass", "M", "mass of one particle (default: the median of the column mass)"},
           {"rest-density", "RHO", "needed for weighted walls, and for a force that divides by it"},
           {"radius", "R",
            "half the spacing d, in metres. Implies SI units, no walls but those given, and the "
            "defaults --dim 3 --kernel cubic --support 2d --rest-density 1000 --mass 1000d^dim"},
           {"density-form", "NAME", choices(port_density_names)},
           {"force-form", "NAME", choices(force_form_names)},
           period_option(),
           {"no-other-walls", "", "there are no walls but those given, so judge the edges too"},
           {"wall-mass", "NAME", choices(wall_mass_names)},
           {"wall-pressure", "NAME", choices(wall_pressure_names)}}};
}

Claims claims_from(const Arguments& arguments, Claims claims) {
  if (arguments.has("dim")) claims.dim = dim_from(arguments);
  const double of_radius = slack_of(arguments, "radius");
  const auto read = [&](const std::string& name, std::optional<Approximate>& claim,
                        double implied_slack) {
    if (const auto value = arguments.number(name, any_size)) {
      claim = Approximate{*value, slack_of(arguments, name)};
    } else if (claim) {
      claim->slack = implied_slack;
    }
  };
  read("support", claims.support, of_radius);
  read("rest-density", claims.rest_density, 0);
  read("mass", claims.mass,
       claims.dim.value_or(3) * of_radius + slack_of(arguments, "rest-density"));
  read_name(arguments, "kernel", kernel_names, claims.kernel);
  read_name(arguments, "gradient-kernel", kernel_names, claims.gradient_kernel);
  read_name(arguments, "density-form", port_density_names, claims.density_form);
  read_name(arguments, "force-form", force_form_names, claims.force_form);
  read_name(arguments, "force-per", force_per_names, claims.force_per);
  if (arguments.has("wall-mass") || arguments.has("wall-pressure")) claims.mirrored_share.reset();
  read_name(arguments, "wall-mass", wall_mass_names, claims.wall_mass);
  read_name(arguments, "wall-pressure", wall_pressure_names, claims.wall_pressure);
  if (arguments.has("no-other-walls")) claims.walls_are_complete = true;
  claims.cutoff = arguments.number("cutoff", {0.1, 2});
  if (claims.cutoff > 1 && claims.kernel != KernelKind::gaussian) {
    throw InputError(
        "--cutoff above 1 needs --kernel gaussian; the other kernels end at their support");
  }
  if (arguments.has("period")) claims.period = period_from(arguments);
  claims.gravity = vector_from(arguments, "gravity", -any_size.high).value_or(Vec3d{});
  return claims;
}

std::string holding_command(const Arguments& arguments, const std::vector<std::string>& flags) {
  std::string command = "sphbench validate";
  for (const std::string& file : arguments.operands()) command += ' ' + shell_word(file);
  for (const std::string& word : flags) command += ' ' + shell_word(word);
  for (const std::string name : {"columns", "boundary", "scene", "fluid-type", "force-per",
                                 "gravity", "lag", "dt", "frame", "set", "boundary-set"}) {
    // With an equals sign, a value may start with a minus.
    if (const auto value = arguments.text(name))
      command += fmt::format(" --{}={}", name, shell_word(*value));
  }
  for (const std::string name : {"particles", "radius"}) {
    const auto value = arguments.text(name);
    if (value && arguments.has("scene"))
      command += fmt::format(" --{} {}", name, shell_word(*value));
  }
  for (const std::string name : {"skip-near-walls", "float"}) {
    if (arguments.has(name)) command += " --" + name;
  }
  return command;
}

}  // namespace sphbench
