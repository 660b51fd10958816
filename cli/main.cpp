#include <fmt/format.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/failure.hpp"
#include "cli/manual.hpp"
#include "cli/shared_command.hpp"
#include "io/outputs/destination.hpp"
#include "io/outputs/interrupts.hpp"
#include "io/system/machine.hpp"
#include "kernels/base/named.hpp"
#include "os/os.hpp"
#include "verification/ports/library.hpp"

namespace sphbench {
namespace {

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h";
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Verifies and times SPH fluid solvers.\n\nUsage: sphbench COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands) {
    text += fmt::format("  {:<11}{}\n", command.name, command.summary);
  }
  return text +
         "\n`sphbench COMMAND --help` describes one; `sphbench --version` names this build.\n"
         "Exit codes: " +
         exit_codes;
}

std::string help(const Command& command) {
  std::string usage = "Usage: sphbench " + command.name;
  for (const std::string& operand : command.syntax.operands) usage += ' ' + operand;
  return fmt::format("{} [OPTIONS]\n\n{}\n{}", usage, command.description,
                     options_help(command.syntax));
}

ExitCode dispatch(std::vector<std::string> words) {
  const std::vector<Command> commands{
      verify_command(),   run_command(),      bench_command(),     eval_command(),
      validate_command(), golden_command(),   compare_command(),   regress_command(),
      sweep_command(),    converge_command(), reproduce_command(), report_command(),
      surface_command(),  peer_command(),     scene_command(),     list_command()};
  if (words.empty()) {
    fmt::print(stderr, "{}", overview(commands));
    return ExitCode::bad_input;
  }
  if (words[0] == port_worker_flag) {
    run_port_worker({words.begin() + 1, words.end()});
    return ExitCode::passed;
  }
  if (words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (asks_for_help(words[0])) {
    fmt::print("{}", overview(commands));
    return ExitCode::passed;
  }
  if (words[0] == "--man-page" || words[0] == "--bash-completion") {
    fmt::print("{}", words[0] == "--man-page" ? man_page(commands) : bash_completion(commands));
    return ExitCode::passed;
  }
  if (words[0] == "--version") {
    const Machine machine = describe_machine();
    fmt::print("sphbench {} (commit {}, {})\n", machine.version, machine.commit, machine.compiler);
    return ExitCode::passed;
  }
  const Command& command = find_named(commands, words[0], "command");
  words.erase(words.begin());
  if (std::any_of(words.begin(), words.end(), asks_for_help)) {
    fmt::print("{}", help(command));
    return ExitCode::passed;
  }
  const auto read_arguments = [&](bool warns) {
    Arguments arguments(command.name, command.syntax, words);
    for (const std::string& option : arguments.overridden()) {
      if (!warns) break;
      fmt::print(stderr, "warning: only the last --{} counts; a list is written with commas\n",
                 option);
    }
    return arguments;
  };
  if (command.run_as_team == nullptr) return command.run(read_arguments(true));
  return perform_as_team(words, [&](const CommandTeam& team) {
    return command.run_as_team(read_arguments(team.ranks.leads()), team);
  });
}

int fail(const Failure& failure) {
  failure.print();
  return static_cast<int>(failure.code);
}

}  // namespace
}  // namespace sphbench

int main(int argc, char** argv) {
  using sphbench::ExitCode;
  sphbench::occupy_closed_standard_descriptors();
  sphbench::clean_up_on_signals();
  try {
    sphbench::os::note_program_name(argv[0]);
    const ExitCode code = sphbench::dispatch({argv + 1, argv + argc});
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      return sphbench::fail({ExitCode::could_not_work, "cannot write to standard output"});
    }
    return static_cast<int>(code);
  } catch (const std::exception& error) {
    return sphbench::fail(sphbench::failure_of(error));
  }
}
