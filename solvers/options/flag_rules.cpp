#include "solvers/options/flag_rules.hpp"

#include <algorithm>

#include "solvers/options/word_list.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

std::string flag_of(std::string_view name) {
  return "--" + std::string(name);
}

/// "auto" gives no value, and so clashes with nothing.
bool gives(const std::vector<GivenFlag>& flags, std::string_view name) {
  return std::any_of(flags.begin(), flags.end(),
                     [&](const GivenFlag& flag) { return flag.row->name == name && flag.value; });
}

/// The rules that depend on values, which a row cannot state.
void require_agreement(const std::vector<GivenFlag>& flags, const Scene& scene,
                       const SolverSettings& settings) {
  if (gives(flags, "viscosity") && scene.is_mixture()) {
    throw InputError("--viscosity applies to one fluid; " + scene.name +
                     " gives each material its own");
  }
  if (gives(flags, "interface-tension") && !scene.is_mixture())
    throw InputError("--interface-tension needs a scene with several fluids");
  if (gives(flags, "cfl") && settings.step_rule != StepRule::becker)
    throw InputError("--cfl applies to the step rule becker");
  if (gives(flags, "min-iterations") && settings.min_iterations > settings.max_iterations) {
    throw InputError("--min-iterations exceeds the cap of " +
                     std::to_string(settings.max_iterations) + "; raise --max-iterations");
  }
}

}  // namespace

void require_taken(const GivenFlag& flag, const SolverCapabilities& solver) {
  const OptionRow& row = *flag.row;
  if (row.flag_is_for(solver, flag.value)) return;
  const std::string name(solver.name);
  if (row.takes_value == nullptr)
    throw InputError(flag_of(row.name) + " does not apply to " + name);
  std::vector<std::string> takers;
  for (const SolverCapabilities& other : solver_capabilities) {
    if (row.flag_is_for(other, flag.value)) takers.emplace_back(other.name);
  }
  std::string given = flag_of(row.name);
  if (takers != solvers_with(row.needs))
    given += ' ' + row.member.choices.at(static_cast<std::size_t>(flag.value.value_or(0)));
  throw InputError(given + " applies to " + word_list(takers, "and") + ", not to " + name);
}

void apply_flags(const std::vector<GivenFlag>& flags, Scene& scene, SolverSettings& settings) {
  for (const GivenFlag& flag : flags) flag.row->member.set(scene, settings, flag.value);
  for (const GivenFlag& flag : flags) require_taken(flag, capabilities_of(settings.solver));
  for (const GivenFlag& flag : flags) {
    const OptionRow& row = *flag.row;
    if (!row.only_with.empty() && !gives(flags, row.only_with))
      throw InputError(flag_of(row.name) + " needs " + flag_of(row.only_with) + " too");
    const OptionRow* replaced = find_option(row.replaces);
    if (replaced == nullptr) continue;
    if (gives(flags, replaced->name)) {
      const auto [first, second] = std::minmax({&row, replaced});
      throw InputError("give " + flag_of(first->name) + " or " + flag_of(second->name) +
                       ", not both");
    }
    replaced->member.set(scene, settings, std::nullopt);
  }
  require_agreement(flags, scene, settings);
}

}  // namespace sphbench
