#pragma once

#include "bench/regress/git/git_command.hpp"

namespace sphbench {

/// The history of the repository around the working directory.
class Repository {
 public:
  /// Throws InputError outside a repository.
  Repository();

  /// Throws InputError for a revision that names no commit.
  std::string commit_of(const std::string& revision) const;
  std::string subject_of(const std::string& commit) const;
  /// Tracked files of the user's own tree differ from its HEAD.
  bool has_changes() const;

  /// From `old` to `recent`, each commit a child of the one before, by first parents where those
  /// lead there. Empty if `old` is no ancestor.
  std::vector<std::string> line_between(const std::string& old, const std::string& recent) const;
  /// What a merge brought to one of its parents: the line from the fork to the other parent.
  /// Empty unless it has just two.
  std::vector<std::string> merged_line(const std::string& parent, const std::string& merge) const;

  const Git& git() const { return git_; }
  /// Where its objects are.
  const std::filesystem::path& common_folder() const { return common_folder_; }
  /// The top of the user's own tree. Empty for a bare repository.
  const std::filesystem::path& top() const { return top_; }

 private:
  Git git_;
  std::filesystem::path common_folder_, top_;
};

}  // namespace sphbench
