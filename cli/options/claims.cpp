#include "cli/options/claims.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "cli/options/common.hpp"

namespace sphbench {
namespace {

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
