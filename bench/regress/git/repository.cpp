#include "bench/regress/git/repository.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <sstream>

#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

std::vector<std::string> commits_in(const std::string& line) {
  std::istringstream words(line);
  return {std::istream_iterator<std::string>(words), {}};
}

}  // namespace

Repository::Repository() {
  const std::optional<std::string> common = git_.ask({"rev-parse", "--git-common-dir"});
  if (!common)
    throw InputError("--git needs to run inside a git repository: git " + git_.failure());
  common_folder_ = std::filesystem::canonical(*common);
  top_ = git_.ask({"rev-parse", "--show-toplevel"}).value_or("");
}

std::string Repository::commit_of(const std::string& revision) const {
  const std::optional<std::string> commit =
      git_.ask({"rev-parse", "--quiet", "--verify", "--end-of-options", revision + "^{commit}"});
  if (commit) return *commit;
  throw InputError("'" + revision +
                   "' names no commit in this repository; a shallow clone may have to fetch it");
}

std::string Repository::subject_of(const std::string& commit) const {
  return git_.ask({"log", "-1", "--encoding=UTF-8", "--format=%s", commit, "--"}).value_or("");
}

bool Repository::has_changes() const {
  return !git_.ask({"status", "--porcelain", "--untracked-files=no"}).value_or("").empty();
}

std::vector<std::string> Repository::line_between(const std::string& old,
                                                  const std::string& recent) const {
  std::istringstream lines(
      git_.ask({"rev-list", "--ancestry-path", "--parents", recent, "^" + old, "--"}).value_or(""));
  std::map<std::string, std::vector<std::string>> parents{{old, {}}};
  for (std::string text; std::getline(lines, text);) {
    const std::vector<std::string> commits = commits_in(text);
    parents[commits.at(0)].assign(commits.begin() + 1, commits.end());
  }
  std::vector<std::string> line{recent};
  while (line.back() != old) {
    const std::vector<std::string>& choices = parents[line.back()];
    const auto next = std::find_if(choices.begin(), choices.end(),
                                   [&](const std::string& c) { return parents.contains(c); });
    if (next == choices.end()) return {};
    line.push_back(*next);
  }
  std::reverse(line.begin(), line.end());
  return line;
}

std::vector<std::string> Repository::merged_line(const std::string& parent,
                                                 const std::string& merge) const {
  std::vector<std::string> others = commits_in(git_.ask({"rev-parse", merge + "^@"}).value_or(""));
  std::erase(others, parent);
  if (others.size() != 1) return {};
  const std::optional<std::string> fork = git_.ask({"merge-base", parent, others[0]});
  return fork ? line_between(*fork, others[0]) : std::vector<std::string>{};
}

}  // namespace sphbench
