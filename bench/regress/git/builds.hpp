#pragma once

#include <functional>
#include <map>

#include "bench/regress/git/build_slot.hpp"
#include "bench/regress/git/repository.hpp"
#include "io/results/results.hpp"

namespace sphbench {

struct BuildRecipe {
  /// A shell command that runs at the top of the tree. Empty for a CMake release build in `build`.
  std::string command;
  /// Relative to the top of the tree. Empty for sphbench itself.
  std::string program;
  /// Where builds are kept. Empty for the user's cache folder.
  std::filesystem::path cache;
  /// Otherwise each starts from nothing, and is removed at the end.
  bool keeps_builds = true;
  std::function<void(const std::string&)> announce = [](const std::string& /*message*/) {};
};

/// The programs of a repository's commits. Each stays in place until the end of this scope.
class Builds {
 public:
  /// Throws InputError for a program outside the tree, or a cache that cannot be written to.
  Builds(const Repository& repository, BuildRecipe recipe, Results& results);

  /// Keeps another commit's build from replacing this one's. False if there is none yet.
  bool claim(const std::string& commit);
  /// Builds it if need be. Throws Broken if the build fails or does not make the program.
  std::string program_of(const std::string& commit);

 private:
  void choose_cache();
  /// False if a submodule is missing.
  bool build(const std::string& commit, const BuildSlot& slot);
  std::filesystem::path program_in(const BuildSlot& slot) const;

  const Repository& repository_;
  BuildRecipe recipe_;
  Results& results_;
  ScratchFolder scratch_;
  std::string key_;
  std::map<std::string, std::unique_ptr<BuildSlot>> built_;
};

}  // namespace sphbench
