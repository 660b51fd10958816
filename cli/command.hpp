#pragma once

#include <string>

#include "cli/options/options.hpp"

namespace sphbench {

enum class ExitCode { passed = 0, failed = 1, bad_input = 2, undecided = 3, could_not_work = 4 };

struct CommandTeam;

struct Command {
  std::string name, summary;
  /// The help's text above the options.
  std::string description;
  Syntax syntax;
  ExitCode (*run)(const Arguments&);
  /// In place of `run`, for a command whose work the ranks of a launcher share.
  ExitCode (*run_as_team)(const Arguments&, const CommandTeam&) = nullptr;
};

Command list_command();
Command scene_command();
Command verify_command();
Command run_command();
Command bench_command();
Command eval_command();
Command validate_command();
Command golden_command();
Command compare_command();
Command peer_command();
Command regress_command();
Command sweep_command();
Command converge_command();
Command reproduce_command();
Command report_command();
Command surface_command();

}  // namespace sphbench
