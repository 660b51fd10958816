#include "cli/manual.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "io/frames/frames.hpp"
#include "io/meshes/mesh_output.hpp"
#include "io/system/machine.hpp"
#include "solvers/options/option_table.hpp"
#include "verification/papers/experiment.hpp"
#include "verification/ports/compare_files.hpp"
#include "verification/scenes/file_scene.hpp"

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

/// By option, by command and option, and by the command whose operand they are.
std::map<std::string, std::vector<std::string>> word_lists() {
  const std::vector<std::string> scenes = names_of(embedded_scene_files());
  std::map<std::string, std::vector<std::string>> lists{
      {"--backend", {"auto", "reference", "scalar", "avx2", "avx512", "neon"}},
      {"--scene", scenes},
      {"--kernel", names_of(kernel_names)},
      {"--preset", names_of(preset_names)},
      {"--rank-by", {"compression", "theory"}},
      {"--tier", {"quick", "full"}},
      {"--only", {"scenes", "equivalence", "timings"}},
      {"--match", names_of(matching_names)},
      {"run--format", names_of(frame_format_names)},
      {"surface--format", names_of(mesh_format_names)},
      {"run", scenes},
      {"sweep", scenes},
      {"converge", scenes},
      {"scene", scenes},
      {"reproduce", names_of(experiments())}};
  for (const OptionRow& row : option_table()) {
    if (row.has_flag() && !row.member.choices.empty())
      lists["--" + std::string(row.name)] = row.member.choices;
  }
  return lists;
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
  std::vector<std::string> with_values;
  for (const Command& command : commands) {
    options += fmt::format("      {}) words='", command.name);
    for (const OptionGroup& group : command.syntax.groups) {
      for (const Option& option : group.options) {
        options += fmt::format(" --{}", option.name);
        if (!option.value_name.empty()) with_values.push_back(command.name + "--" + option.name);
      }
    }
    options += "' ;;\n";
  }
  std::string values;
  for (const auto& [after, words] : word_lists()) {
    values += fmt::format("      {}{}) words='{}' ;;\n", after.starts_with("--") ? "*" : "", after,
                          fmt::join(words, " "));
  }
  return fmt::format(R"(_sphbench() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} place=${{COMP_WORDS[1]}} words= listed=
  if ((COMP_CWORD == 1)); then
    words='{} --help --version'
  elif [[ $word == -* ]]; then
    case $place in
{}    esac
  else
    case $place${{COMP_WORDS[COMP_CWORD - 1]}} in
      {}) place+=${{COMP_WORDS[COMP_CWORD - 1]}} ;;
    esac
    case $place in
{}    esac
  fi
  [[ $word != *,* ]] || listed=${{word%,*}},
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "${{word##*,}}")
  COMPREPLY=("${{COMPREPLY[@]/#/"$listed"}}")
  # A scene may also be a file.
  if ((COMP_CWORD > 1)) && [[ $place =~ ^(run|sweep|converge|.*--scene)$ ]]; then
    mapfile -t -O ${{#COMPREPLY[@]}} COMPREPLY < <(compgen -f -- "$word")
  fi
}}
complete -o default -o filenames -F _sphbench sphbench
)",
                     fmt::join(names_of(commands), " "), options, fmt::join(with_values, "|"),
                     values);
}

}  // namespace sphbench
