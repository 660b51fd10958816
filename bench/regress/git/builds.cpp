#include "bench/regress/git/builds.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "bench/cores.hpp"
#include "bench/regress/git/checkout.hpp"
#include "bench/regress/pairing.hpp"
#include "io/outputs/output_file.hpp"
#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_toolchain_bytes = std::size_t{1} << 20;

/// A kept baseline from another compiler, or tuned for another processor, would be blamed on the
/// candidate.
std::string toolchain(const fs::path& scratch) {
  run_child({"sh", "-c",
             R"(${CC:-cc} --version; ${CXX:-c++} --version
                printf '%s\n' "$CC" "$CXX" "$CPPFLAGS" "$CFLAGS" "$CXXFLAGS" "$LDFLAGS" \
                  "$CMAKE_GENERATOR" "$CMAKE_PREFIX_PATH" "$CMAKE_TOOLCHAIN_FILE")"},
            {}, scratch / "toolchain", scratch / "log");
  return read_bytes(scratch / "toolchain", max_toolchain_bytes) + os::processor_name();
}

fs::path users_cache_folder() {
  for (const auto& [variable, below] : {std::pair{"XDG_CACHE_HOME", ""}, {"HOME", ".cache"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value == '/') return fs::path(value) / below / "sphbench/builds";
  }
  return {};
}

}  // namespace

Builds::Builds(const Repository& repository, BuildRecipe recipe, Results& results)
    : repository_(repository), recipe_(std::move(recipe)), results_(results) {
  const fs::path place = fs::path(recipe_.program).lexically_normal();
  if (place.is_absolute() || (!place.empty() && *place.begin() == "..")) {
    throw InputError(
        "--program must be a path inside the repository, from its top, or both sides would be the "
        "same file");
  }
  choose_cache();
  key_ = fmt::format("{}\n{}\n{}\n{}", repository.common_folder().string(), recipe_.command,
                     recipe_.program, toolchain(scratch_.path()));
}

void Builds::choose_cache() {
  fs::path& cache = recipe_.cache;
  if (!cache.empty()) {
    prepare_folder(cache);
  } else if (recipe_.keeps_builds) {
    cache = users_cache_folder();
    std::error_code shows_below;
    fs::create_directories(cache, shows_below);
    if (access(cache.c_str(), W_OK) != 0) {
      results_.warnings.emplace_back(
          "builds are not kept, since your cache folder cannot be written to; --cache names one");
      cache.clear();
    }
  }
  cache = fs::canonical(cache.empty() ? scratch_.path() : cache);
  BuildSlot::remove_stale(cache);
}

fs::path Builds::program_in(const BuildSlot& slot) const {
  return slot.folder() / "tree" /
         (recipe_.program.empty() ? "build/bin/sphbench" : recipe_.program);
}

bool Builds::claim(const std::string& commit) {
  if (built_.contains(commit)) return true;
  std::unique_ptr<BuildSlot> slot = BuildSlot::holding(recipe_.cache, key_, commit);
  if (!slot || !fs::is_regular_file(program_in(*slot))) return false;
  recipe_.announce("Using the kept build of " + short_commit(commit));
  built_[commit] = std::move(slot);
  return true;
}

std::string Builds::program_of(const std::string& commit) {
  if (claim(commit)) return program_in(*built_.at(commit));
  recipe_.announce("Building " + short_commit(commit));
  std::unique_ptr<BuildSlot> slot = BuildSlot::spare(recipe_.cache, key_, commit);
  slot->record("");
  const bool is_fresh = !fs::exists(slot->folder() / "tree");
  bool is_whole = false;
  try {
    is_whole = build(commit, *slot);
  } catch (const Broken&) {
    if (is_fresh) throw;
    // What an earlier commit has left there may be the cause.
    remove_checkout(slot->folder());
    is_whole = build(commit, *slot);
  }
  // One that lacks a submodule is checked out again next time, and goes on from here.
  slot->record(is_whole ? commit : commit + " without a submodule");
  return program_in(*(built_[commit] = std::move(slot)));
}

bool Builds::build(const std::string& commit, const BuildSlot& slot) {
  const fs::path tree = slot.folder() / "tree";
  // An earlier commit's program must not pass for this one's.
  const fs::path program = program_in(slot);
  if (fs::is_regular_file(program) &&
      fs::canonical(program.parent_path()).string().starts_with(tree.string()))
    fs::remove(program);
  const std::vector<std::string> warnings = check_out(repository_, commit, slot.folder());
  for (const std::string& warning : warnings) warn_once(warning, results_);
  const std::string cmake = fmt::format(
      "cmake -S . -B build -DCMAKE_BUILD_TYPE=Release{} && cmake --build build --parallel {}",
      recipe_.program.empty() ? " -DSPHBENCH_TESTS=OFF" : "", Cores().size());
  const fs::path log = slot.folder() / "build.log";
  // The folder is an argument of the shell, so that its name stays text.
  const int code = run_child(
      apart_from_users_checkout({"sh", "-c", R"(cd "$1" && eval "$2")", "sh", tree.string(),
                                 recipe_.command.empty() ? cmake : recipe_.command}),
      {}, log, log);
  if (code != 0)
    throw Broken(
        fmt::format("the build of {} {}", short_commit(commit), describe_end(code, 0, log)));
  if (!fs::is_regular_file(program)) {
    throw Broken(fmt::format("the build of {} made no {}; --program names the benchmark program",
                             short_commit(commit), program.lexically_relative(tree).string()));
  }
  return warnings.empty();
}

}  // namespace sphbench
