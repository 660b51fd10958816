#include "bench/regress/git/checkout.hpp"

#include <fmt/format.h>

#include <sstream>

#include "bench/regress/pairing.hpp"
#include "io/outputs/output_file.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

/// Git's records of the worktree move beside it. The user's list of worktrees then stays as it
/// was, and deleting the folder leaves nothing behind.
void add_unlisted_worktree(const Repository& repository, const std::string& commit,
                           const fs::path& folder) {
  const fs::path tree = folder / "tree";
  const Git& git = repository.git();
  if (!git.run({"-c", "core.sparseCheckout=false", "worktree", "add", "--force", "--detach",
                "--no-checkout", tree.string(), commit}))
    throw Broken("the checkout " + git.failure());
  const Git inside(tree);
  const std::optional<std::string> records = inside.ask({"rev-parse", "--absolute-git-dir"});
  if (!records || fs::path(*records).parent_path().filename() != "worktrees")
    throw Broken("the checkout " + inside.failure());
  fs::copy(*records, folder / "git", fs::copy_options::recursive);
  write_file(folder / "git/commondir", repository.common_folder().string() + '\n');
  write_file(tree / ".git", fmt::format("gitdir: {}\n", (folder / "git").string()));
  fs::remove_all(*records);
}

/// Make does not rebuild for new flags, nor CMake for an archive whose files are old.
bool has_same_build_rules(const fs::path& tree, const std::string& commit) {
  std::vector<std::string> words{"diff-tree", "-r", "--quiet", "HEAD", commit, "--"};
  for (const std::string name :
       {"*makefile*", "*.mk", "*.am", "configure*", "cmakelists.txt", "*.cmake"})
    words.push_back(":(glob,icase)**/" + name);
  return Git(tree).run(words);
}

struct Submodule {
  std::string name, path, commit;
};

std::vector<Submodule> submodules_of(const Git& git) {
  constexpr std::string_view before_name = "submodule.", after_name = ".path", mode = "160000 ";
  std::istringstream entries(
      git.ask({"config", "--file", ".gitmodules", "-z", "--get-regexp", R"(^submodule\..+\.path$)"})
          .value_or(""));
  std::vector<Submodule> submodules;
  for (std::string key, path; std::getline(entries, key) && std::getline(entries, path, '\0');) {
    key.resize(key.size() - after_name.size());
    // The file may name a path that the commit lacks, or one outside the tree.
    const std::string entry =
        git.ask({"--literal-pathspecs", "ls-files", "--stage", "-z", "--", path}).value_or("");
    if (!entry.starts_with(mode) || entry.substr(entry.find('\t') + 1) != path + '\0') continue;
    if (git.ask({"config", "--file", ".gitmodules", key + ".update"}) == "none") continue;
    submodules.push_back({key.substr(before_name.size()), path,
                          entry.substr(mode.size(), entry.find(' ', mode.size()) - mode.size())});
  }
  return submodules;
}

/// From `source`, or if that is empty from the submodule's own address. A failure leaves nothing.
bool update_submodule(const Git& git, const fs::path& tree, const Submodule& submodule,
                      const fs::path& source) {
  const std::string key = "submodule." + submodule.name;
  // In place of --init, which would write to the user's configuration.
  std::vector<std::string> words{"-c", key + ".active=true"};
  if (!source.empty()) {
    words.insert(words.end(),
                 {"-c", key + ".url=" + source.string(), "-c", "protocol.file.allow=always"});
  }
  words.insert(words.end(), {"--literal-pathspecs", "submodule", "update", "--checkout", "--force",
                             "--", submodule.path});
  const fs::path place = tree / submodule.path;
  if (git.run(words) && fs::exists(place / ".git")) return true;
  const std::string records = Git(place).ask({"rev-parse", "--absolute-git-dir"}).value_or("");
  const std::string ours = git.ask({"rev-parse", "--absolute-git-dir"}).value_or("");
  if (!ours.empty() && records.starts_with(ours + "/modules/")) fs::remove_all(records);
  fs::remove_all(place);
  fs::create_directories(place);
  return false;
}

/// The user's own copy comes first: it needs no network, and has commits that are not pushed.
void check_out_submodules(const fs::path& tree, const fs::path& users_tree,
                          std::vector<std::string>& warnings) {
  const Git git(tree);
  for (const Submodule& submodule : submodules_of(git)) {
    const fs::path copy = users_tree.empty() ? users_tree : users_tree / submodule.path;
    const bool has_copy = !copy.empty() && fs::exists(copy / ".git") &&
                          Git(copy).run({"cat-file", "-e", submodule.commit});
    // The last try is made twice, since the first may have met a clone from that copy.
    if ((has_copy && update_submodule(git, tree, submodule, copy)) ||
        update_submodule(git, tree, submodule, {}) || update_submodule(git, tree, submodule, {})) {
      check_out_submodules(tree / submodule.path, copy, warnings);
    } else {
      warnings.push_back(fmt::format(
          "the submodule {} is left empty, since its commit could not be fetched; try `git "
          "submodule update --init --recursive` in your own checkout",
          submodule.path));
    }
  }
}

}  // namespace

std::vector<std::string> check_out(const Repository& repository, const std::string& commit,
                                   const fs::path& folder) {
  const fs::path tree = folder / "tree";
  if (!fs::exists(tree / ".git") || !fs::exists(folder / "git/commondir") ||
      !has_same_build_rules(tree, commit)) {
    remove_checkout(folder);
    add_unlisted_worktree(repository, commit, folder);
  }
  const Git git(tree);
  if (!git.run({"-c", "core.sparseCheckout=false", "checkout", "--force", "--detach", commit}))
    throw Broken("the checkout " + git.failure());
  // CMake would keep an option's value though this commit changes its default.
  std::istringstream caches(
      git.ask({"ls-files", "--others", "-z", "--", ":(glob)**/CMakeCache.txt"}).value_or(""));
  for (std::string file; std::getline(caches, file, '\0');) {
    if (file.ends_with("CMakeCache.txt")) fs::remove(tree / file);
  }
  std::vector<std::string> warnings;
  check_out_submodules(tree, repository.top(), warnings);
  return warnings;
}

void remove_checkout(const fs::path& folder) {
  fs::remove_all(folder / "git");
  fs::remove_all(folder / "tree");
}

}  // namespace sphbench
