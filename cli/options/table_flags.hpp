#pragma once

// The flags that are rows of the option table.

#include "cli/options/options.hpp"
#include "solvers/options/flag_rules.hpp"

namespace sphbench {

/// The row's entry in the help.
Option option_of(const OptionRow& row);

/// The flag's value. Throws InputError, saying what is allowed.
OptionValue value_from(const Arguments& arguments, const OptionRow& row);

/// Those that are present, in the table's order.
std::vector<GivenFlag> flags_from(const Arguments& arguments);

}  // namespace sphbench
