#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/outputs/scratch_folder.hpp"

namespace sphbench {

struct BuildRecipe {
  /// A shell command that runs at the top of the tree. Empty for a CMake release build in `build`.
  std::string command;
  /// Relative to the top of the tree. Empty for sphbench itself.
  std::string program;
};

/// One revision of the repository around the working directory, checked out in a temporary
/// worktree, which is removed at the end of its scope.
class GitBuild {
 public:
  /// Throws InputError outside a repository, or for a revision that names no commit.
  explicit GitBuild(const std::string& revision);
  GitBuild(const GitBuild&) = delete;
  GitBuild& operator=(const GitBuild&) = delete;
  ~GitBuild();

  /// Returns the program's path. Throws Broken if the build fails or does not make it.
  std::string build(const BuildRecipe& recipe);

  /// The revision as given, with its commit.
  std::string name() const;
  std::string short_commit() const { return commit_.substr(0, 12); }
  /// Tracked files of the user's own tree differ from its HEAD.
  bool user_has_changes() const;

 private:
  int git(std::vector<std::string> words) const;
  void require(int code, const std::string& what) const;
  std::filesystem::path tree() const { return scratch_.path() / "tree"; }
  std::filesystem::path log() const { return scratch_.path() / "log"; }

  ScratchFolder scratch_;
  std::string revision_, commit_;
  bool checked_out_ = false;
};

}  // namespace sphbench
