#pragma once

// What each check that code makes measures, and why it has its limit. A scene file explains its
// own.

#include <string_view>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

/// Explains the checks of every run, and those of this judge, unless they have their words already.
void explain_checks(std::string_view judge, std::vector<Check>& checks);
/// The same for a back end's checks against the reference.
void explain_equivalence(std::vector<Check>& checks);

}  // namespace sphbench
