#include "bench/regress/instructions/counting_tool.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "bench/regress/instructions/callgrind_file.hpp"
#include "bench/regress/launching.hpp"
#include "io/outputs/output_file.hpp"
#include "io/system/child_process.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"
#include "os/observer.hpp"

namespace sphbench {

/// The observer's shared library, which the build embeds. Empty where it cannot be built.
std::string_view observer_library();

namespace {

namespace fs = std::filesystem;

constexpr const char* observer_file = "libsphbench-observer.so";
// A few lines for each of a million functions.
constexpr std::size_t max_callgrind_bytes = std::size_t{1} << 30;
// Valgrind starts in a second, or in many on a crowded machine.
constexpr double trial_seconds = 120;
// Of the stack, and of what malloc gives.
constexpr std::size_t alignment_bytes = 16;

/// "NAME=first", followed by what that list holds already.
std::string prepended(const char* name, const std::string& first) {
  const char* rest = std::getenv(name);
  const bool has_rest = rest != nullptr && *rest != '\0';
  return fmt::format("{}={}{}{}", name, first, has_rest ? ":" : "", has_rest ? rest : "");
}

/// Valgrind expands each % in a file's name.
std::string with_literal_percent(const fs::path& path) {
  std::string text;
  for (const char c : path.string()) text.append(c == '%' ? 2 : 1, c);
  return text;
}

}  // namespace

void InstructionCount::divide_by(double iterations) {
  total /= iterations;
  for (auto& [function, count] : by_function) count /= iterations;
}

CountingTool::CountingTool(std::string event) : event_(std::move(event)) {
  if (observer_library().empty()) {
    throw InputError(
        "this build cannot count instructions; that needs Linux, and valgrind's headers when "
        "sphbench is built");
  }
  write_file(library_folder_.path() / observer_file, observer_library());
}

bool CountingTool::works() const {
  const ScratchFolder folder;
  const CountedCommand trial = launch_of({"true"}, folder.path(), observer::own_loop);
  try {
    run_child(trial.command, trial.environment, folder.path() / "log", folder.path() / "log",
              trial_seconds);
  } catch (const InputError&) {
    return false;  // It is not installed.
  }
  const std::optional<InstructionCount> count = take_count(folder.path());
  return count && count->total >= observer::own_loop_iterations;
}

std::vector<std::string> CountingTool::observer_variables(const fs::path& folder,
                                                          std::optional<int> run) const {
  // LD_PRELOAD would split a path at its spaces, and a script may replace LD_LIBRARY_PATH.
  const std::string library = library_folder_.path() / observer_file;
  const bool has_space = library.find(' ') != std::string::npos;
  // Symbols are bound at the start, and OpenMP's work stays on the one thread that is counted.
  std::vector<std::string> variables{
      prepended("LD_PRELOAD", has_space ? observer_file : library), "LD_BIND_NOW=1",
      "OMP_NUM_THREADS=1",
      fmt::format("{}={}", observer::report_variable, (folder / "counts").string())};
  if (has_space) variables.push_back(prepended("LD_LIBRARY_PATH", library_folder_.path()));
  if (run) variables.push_back(fmt::format("{}={}", observer::run_variable, *run));
  return variables;
}

bool CountingTool::sees_loop_of(std::vector<std::string> command, double timeout) const {
  const ScratchFolder folder;
  std::vector<std::string> variables = observer_variables(folder.path(), observer::last_run);
  // No kernel has this event, but the observer still reports each loop.
  variables.push_back(fmt::format("{}=-1 0", observer::event_variable));
  run_child(std::move(command), variables, folder.path() / "log", folder.path() / "log", timeout);
  return fs::exists(folder.path() / "counts");
}

CountedCommand CountingTool::launch_of(std::vector<std::string> command, const fs::path& folder,
                                       std::optional<int> run, std::size_t round) const {
  CountedCommand launch{std::move(command), observer_variables(folder, run)};
  // Alike for both sides. By chance, one of them could get the worse alignment every time.
  launch.environment.push_back(stack_shift(alignment_bytes * (round + 2)));
  if (!uses_valgrind()) {
    launch.environment.push_back(fmt::format("{}={}", observer::event_variable, event_));
    return launch;
  }
  launch.command.insert(
      launch.command.begin(),
      {"valgrind", "--command-line-only=yes", "--tool=callgrind", "--quiet", "--vgdb=no",
       "--trace-children=yes", "--read-inline-info=no", "--instr-atstart=no",
       "--collect-atstart=no", "--separate-recs=1", "--compress-strings=no", "--compress-pos=no",
       "--callgrind-out-file=" + with_literal_percent(folder) + "/callgrind.%p"});
  return launch;
}

std::optional<InstructionCount> CountingTool::take_count(const fs::path& folder) const {
  std::string figure, remark;
  std::ifstream report(folder / "counts");
  for (std::string line; std::getline(report, line);) {
    remark.clear();
    std::istringstream(line) >> figure >> remark;
  }
  fs::remove(folder / "counts");
  InstructionCount count{.was_cut_short = remark == observer::cut_short};
  if (!uses_valgrind()) {
    const std::optional<double> total = parse_number(figure);
    count.total = total.value_or(0);
    return total ? std::optional(count) : std::nullopt;
  }
  if (figure.empty() || !fs::exists(folder / figure)) return std::nullopt;
  count.by_function = instructions_by_function(read_bytes(folder / figure, max_callgrind_bytes));
  fs::remove(folder / figure);
  for (const auto& [function, own] : count.by_function) count.total += own;
  return count;
}

}  // namespace sphbench
