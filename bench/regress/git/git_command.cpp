#include "bench/regress/git/git_command.hpp"

#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// A line for each of half a million commits.
constexpr std::size_t max_git_output_bytes = std::size_t{64} << 20;

}  // namespace

std::vector<std::string> apart_from_users_checkout(std::vector<std::string> command) {
  command.insert(command.begin(), {"env", "-u", "GIT_DIR", "-u", "GIT_WORK_TREE", "-u",
                                   "GIT_INDEX_FILE", "-u", "GIT_COMMON_DIR"});
  return command;
}

bool Git::run(std::vector<std::string> words) const {
  // A password that nobody can type would hang the job.
  std::vector<std::string> environment{"GIT_TERMINAL_PROMPT=0", "SSH_ASKPASS_REQUIRE=force",
                                       "SSH_ASKPASS=false"};
  if (!top_.empty()) words.insert(words.begin(), {"-C", top_.string()});
  words.insert(words.begin(), {"git", "--no-optional-locks", "-c", "core.hooksPath=/dev/null", "-c",
                               "submodule.recurse=false", "-c", "core.fsmonitor=", "-c",
                               "log.showSignature=false"});
  if (!top_.empty()) {
    words = apart_from_users_checkout(words);
    environment.push_back("GIT_CEILING_DIRECTORIES=" + top_.parent_path().string());
  }
  code_ = run_child(words, environment, scratch_.path() / "out", scratch_.path() / "log");
  return code_ == 0;
}

std::optional<std::string> Git::ask(std::vector<std::string> words) const {
  if (!run(std::move(words))) return std::nullopt;
  std::string answer = read_bytes(scratch_.path() / "out", max_git_output_bytes);
  if (answer.ends_with('\n')) answer.pop_back();
  return answer;
}

std::string Git::failure() const {
  return describe_end(code_, 0, scratch_.path() / "log");
}

}  // namespace sphbench
