#include "cli/manual.hpp"

#include <fmt/format.h>

#include <map>

#include "io/machine.hpp"
#include "solvers/solver_table.hpp"
#include "verification/papers/experiment.hpp"

namespace sphbench {
namespace {

std::string roff(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const bool starts_line = escaped.empty() || escaped.back() == '\n';
    if (starts_line && c == '\n') escaped += ".PP";
    if (starts_line && (c == '.' || c == '\'')) escaped += "\\&";
    if (c == '-' || c == '\\') escaped += '\\';
    escaped += c == '\\' ? 'e' : c;
  }
  return escaped;
}

/// By option, and by the command whose operand they are.
std::map<std::string, std::vector<std::string>> word_lists() {
  const std::vector<std::string> scenes = names_of(builtin_scenes());
  return {{"--backend", {"auto", "reference", "scalar", "avx2", "avx512", "neon"}},
          {"--solver", names_of(solver_table())},
          {"--scene", scenes},
          {"--kernel", names_of(kernel_names)},
          {"--pressure-solve", names_of(pressure_solve_names)},
          {"--walls", names_of(wall_names)},
          {"--viscosity-model", names_of(viscosity_names)},
          {"--step-rule", names_of(step_rule_names)},
          {"--density", names_of(density_form_names)},
          {"--pressure-force", names_of(pressure_force_names)},
          {"--stop-on", names_of(stop_names)},
          {"--eos", names_of(state_equation_names)},
          {"--source-term", names_of(source_term_names)},
          {"--tier", {"quick", "full"}},
          {"run", scenes},
          {"sweep", scenes},
          {"scene", scenes},
          {"reproduce", names_of(experiments())}};
}

}  // namespace

std::string man_page(std::span<const Command> commands) {
  std::string page = fmt::format(
      ".TH SPHBENCH 1 \"\" \"sphbench {}\"\n.SH NAME\nsphbench \\- verify and time SPH fluid "
      "solvers\n"
      ".SH SYNOPSIS\n.B sphbench\n.I COMMAND\n.RI [ OPTIONS ]\n.SH COMMANDS\n",
      describe_machine().version);
  for (const Command& command : commands) {
    page += fmt::format(".SS {} {}\n{}.\n.PP\n{}\n", command.name,
                        roff(fmt::format("{}", fmt::join(command.syntax.operands, " "))),
                        roff(command.summary), roff(command.description));
    for (const OptionGroup& group : command.syntax.groups) {
      for (const Option& option : group.options) {
        page += fmt::format(".TP\n\\fB\\-\\-{}\\fR \\fI{}\\fR\n{}\n", roff(option.name),
                            roff(option.value_name), roff(option.help));
      }
    }
  }
  return page + ".SH EXIT STATUS\n" + roff(exit_codes) +
         ".SH SEE ALSO\nThe manual is in share/doc/sphbench/docs, under the installation's "
         "prefix.\n";
}

std::string bash_completion(std::span<const Command> commands) {
  std::string options;
  for (const Command& command : commands) {
    options += fmt::format("      {}) words='", command.name);
    for (const OptionGroup& group : command.syntax.groups) {
      for (const Option& option : group.options) options += fmt::format(" --{}", option.name);
    }
    options += "' ;;\n";
  }
  std::string values;
  for (const auto& [after, words] : word_lists())
    values += fmt::format("      {}) words='{}' ;;\n", after, fmt::join(words, " "));
  return fmt::format(R"(_sphbench() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  if ((COMP_CWORD == 1)); then
    words='{} --help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case ${{COMP_WORDS[COMP_CWORD - 1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _sphbench sphbench
)",
                     fmt::join(names_of(commands), " "), options, values);
}

}  // namespace sphbench
