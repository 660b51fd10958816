#pragma once

#include "bench/regress/git/builds.hpp"
#include "bench/regress/settings.hpp"

namespace sphbench {

struct RevisionRequest {
  std::string baseline;
  /// HEAD unless it is given.
  std::optional<std::string> candidate;
  BuildRecipe recipe;
  bool bisects = false;
};

/// Builds and compares two revisions of the repository around the working directory, and fills
/// results.regression, which must exist. Returns the candidate's short commit. Throws Broken or
/// InputError.
std::string regress_revisions(const RevisionRequest& request, const RegressSettings& settings,
                              Results& results);

}  // namespace sphbench
