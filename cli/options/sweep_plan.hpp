#pragma once

#include "bench/sweep/sweep.hpp"
#include "cli/command.hpp"
#include "io/scenes/study_file.hpp"

namespace sphbench {

/// The options of `run` that describe a simulation, and those of the ranking: all that can stand
/// in a study.
std::vector<OptionGroup> sweep_options();
Option error_option();

/// Every combination that the study asks for, each once. Checks them all before any is run. Without
/// a `goal`, the study's keys or its methods decide how the runs are ranked.
SweepRequest plan_of(Study study, std::optional<SweepGoal> goal,
                     std::vector<std::string>& warnings);
/// The same for the command line of `sweep`, or its study file.
SweepRequest plan_from(const Arguments& arguments, std::vector<std::string>& warnings);

/// Runs the plan as --out, --fresh and --quiet say, and writes the reports.
ExitCode carry_out(SweepRequest request, const Arguments& arguments,
                   const std::vector<std::string>& warnings);

}  // namespace sphbench
