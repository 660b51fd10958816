#include "bench/regress/git_build.hpp"

#include <fmt/format.h>

#include "bench/cores.hpp"
#include "bench/regress/pairing.hpp"
#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

constexpr std::size_t max_git_output_bytes = std::size_t{64} << 20;

}  // namespace

GitBuild::GitBuild(const std::string& revision) : revision_(revision) {
  if (git({"rev-parse", "--git-dir"}) != 0) {
    throw InputError("--git needs to run inside a git repository");
  }
  if (git({"rev-parse", "--quiet", "--verify", "--end-of-options", revision + "^{commit}"}) != 0) {
    throw InputError("'" + revision +
                     "' names no commit in this repository; a shallow clone may have to fetch it");
  }
  const std::string answer = read_text(scratch_.path() / "out", max_git_output_bytes);
  commit_ = answer.substr(0, answer.find('\n'));
}

GitBuild::~GitBuild() {
  if (!checked_out_) return;
  try {
    git({"worktree", "remove", "--force", "--force", tree().string()});
  } catch (const std::exception&) {
    // Git itself prunes the entry of a worktree that is gone.
  }
}

int GitBuild::git(std::vector<std::string> words) const {
  // The user's hooks are for the user's own checkouts.
  words.insert(words.begin(), {"git", "--no-optional-locks", "-c", "core.hooksPath=/dev/null"});
  return run_child(words, {}, scratch_.path() / "out", log());
}

void GitBuild::require(int code, const std::string& what) const {
  if (code == 0) return;
  throw Broken(fmt::format("{} of {} {}", what, name(), describe_end(code, 0, log())));
}

std::string GitBuild::build(const BuildRecipe& recipe) {
  const std::filesystem::path place = std::filesystem::path(recipe.program).lexically_normal();
  if (place.is_absolute() || (!place.empty() && *place.begin() == "..")) {
    throw InputError(
        "--program must be a path inside the repository, from its top, or both sides would be the "
        "same file");
  }
  checked_out_ = true;
  require(git({"worktree", "add", "--detach", tree().string(), commit_}), "the checkout");
  const bool is_ours = recipe.program.empty();
  const std::string cmake = fmt::format(
      "cmake -S . -B build -DCMAKE_BUILD_TYPE=Release{} && cmake --build build --parallel {}",
      is_ours ? " -DSPHBENCH_TESTS=OFF" : "", Cores().size());
  // The folder is an argument of the shell, so that its name stays text.
  require(run_child({"sh", "-c", R"(cd "$1" && eval "$2")", "sh", tree().string(),
                     recipe.command.empty() ? cmake : recipe.command},
                    {}, log(), log()),
          "the build");
  const std::string program = is_ours ? "build/bin/sphbench" : recipe.program;
  if (!std::filesystem::is_regular_file(tree() / program)) {
    throw Broken(fmt::format("the build of {} made no {}; --program names the benchmark program",
                             name(), program));
  }
  return tree() / program;
}

std::string GitBuild::name() const {
  return commit_.starts_with(revision_) ? short_commit()
                                        : fmt::format("{} ({})", revision_, short_commit());
}

bool GitBuild::user_has_changes() const {
  return git({"status", "--porcelain", "--untracked-files=no"}) == 0 &&
         !std::filesystem::is_empty(scratch_.path() / "out");
}

}  // namespace sphbench
