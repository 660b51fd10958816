#pragma once

// The flags with which a user says what a port computes.

#include "api/options/claim_options.hpp"
#include "cli/options/options.hpp"
#include "verification/verdicts/claims.hpp"

namespace sphbench {

OptionGroup claim_options();

/// The `validate` command for the same files, with `flags` in place of the claims that were given.
std::string holding_command(const Arguments& arguments, const std::vector<std::string>& flags);

Option period_option();

}  // namespace sphbench
