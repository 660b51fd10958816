#pragma once

// The flags with which a user says what a port computes.

#include "cli/options/options.hpp"
#include "verification/verdicts/claims.hpp"

namespace sphbench {

OptionGroup claim_options();

/// Adds what the flags state to `claims`, which --radius or --scene may have begun.
Claims claims_from(const Arguments& arguments, Claims claims);

/// The `validate` command for the same files, with `flags` in place of the claims that were given.
std::string holding_command(const Arguments& arguments, const std::vector<std::string>& flags);

Option period_option();
std::optional<Vec3d> period_from(const Arguments& arguments);

}  // namespace sphbench
