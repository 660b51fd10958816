#pragma once

#include "bench/regress/git/repository.hpp"

namespace sphbench {

/// Puts a commit and its submodules into `folder`/tree, a worktree that the repository does not
/// list. Unless the build's rules change, what it has already is left as it is, so that a build can
/// go on from the last one. Returns a warning for each submodule that could not be had. Throws
/// Broken.
std::vector<std::string> check_out(const Repository& repository, const std::string& commit,
                                   const std::filesystem::path& folder);

/// The next checkout there starts from nothing.
void remove_checkout(const std::filesystem::path& folder);

}  // namespace sphbench
