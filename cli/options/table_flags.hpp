#pragma once

// The flags that are rows of the option table.

#include "api/options/scene_options.hpp"
#include "cli/options/options.hpp"
#include "solvers/options/flag_rules.hpp"

namespace sphbench {

/// The row's entry in the help.
Option option_of(const OptionRow& row);

}  // namespace sphbench
