#pragma once

#include "bench/sweep/sweep.hpp"
#include "cli/options/options.hpp"

namespace sphbench {

/// The options of `run` that describe a simulation, and so can stand in a sweep.
std::vector<OptionGroup> sweep_options();

/// Every combination that the command line or its study file asks for, each once. Checks them all
/// before any is run.
std::vector<SweepItem> plan_from(const Arguments& arguments, std::vector<std::string>& warnings);

}  // namespace sphbench
