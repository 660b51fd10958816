#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <random>
#include <utility>

#include "bench/regress/counters.hpp"
#include "bench/regress/git_build.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/regress/program_file.hpp"
#include "bench/regress/statistics.hpp"
#include "bench/regress/trends.hpp"
#include "bench/regress/two_files.hpp"
#include "bench/regress/two_programs.hpp"
#include "cli/options/common.hpp"
#include "cli/progress.hpp"
#include "io/outputs/output_file.hpp"
#include "io/results/results_json.hpp"
#include "io/system/child_process.hpp"
#include "io/system/machine.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr NumberRange budget_range{0.001, 1e6};

/// By its first bytes, since a download can lose or gain the right to execute.
bool is_program(const std::string& path) {
  std::error_code unknown;
  if (!fs::exists(path, unknown)) throw InputError(path + " does not exist");
  if (!fs::is_regular_file(path, unknown)) return false;
  if (!is_machine_code(path) && !is_script(path)) return false;
  if (access(path.c_str(), X_OK) != 0) throw InputError(path + " is not executable; try chmod +x");
  return true;
}

RegressSettings settings_from(const Arguments& arguments) {
  RegressSettings s;
  s.threshold = arguments.fraction("threshold", {1e-4, 0.99}).value_or(s.threshold);
  s.filter = arguments.text("filter").value_or(arguments.text("benchmark_filter").value_or(""));
  if (arguments.has("exact")) s.exact = arguments.list("exact");
  if (arguments.text("exact") == "none") s.exact->clear();
  s.counter_tolerance = arguments.fraction("counter-tolerance", {0, 1});
  s.counters_only = arguments.has("counters-only");
  s.force = arguments.has("force");
  s.noise = arguments.fraction("noise", {0, 1});
  s.budget = arguments.number("budget", budget_range).value_or(s.budget);
  // A slice takes milliseconds, so one that outlasts the whole budget has hung.
  s.timeout = arguments.number("timeout", budget_range).value_or(std::max(s.budget, 10.0));
  s.timeout_is_given = arguments.has("timeout");
  s.threads = threads_from(arguments, 1);
  if (arguments.has("backend")) s.backends = names_of(backends_from(arguments));
  solvers_from(arguments);  // Refuses unknown names before any long work.
  s.solvers = arguments.list("solver");
  s.pressure_solve = arguments.text("pressure-solve").value_or(s.pressure_solve);
  if (arguments.has("particles")) s.particles = arguments.counts("particles", {8, 2e8});
  s.check_equivalence = !arguments.has("no-equivalence");
  return s;
}

/// Returns the candidate's commit.
std::string compare_revisions(const Arguments& arguments, const RegressSettings& settings,
                              Results& results) {
  const std::vector<std::string>& operands = arguments.operands();
  GitBuild baseline(operands[0]);
  GitBuild candidate(operands.size() > 1 ? operands[1] : "HEAD");
  results.regression->baseline = baseline.name();
  results.regression->candidate = candidate.name();
  if (operands.size() == 1 && candidate.user_has_changes()) {
    results.warnings.emplace_back("changes that are not committed are not in the candidate");
  }
  const auto build = [&](GitBuild& revision) {
    if (!arguments.has("quiet")) print_message("Building " + revision.short_commit());
    return revision.build(
        {arguments.text("build").value_or(""), arguments.text("program").value_or("")});
  };
  const std::string baseline_program = build(baseline);
  regress_programs(baseline_program, build(candidate), settings, results);
  return candidate.short_commit();
}

/// Returns the candidate's label and kind of machine, for the history.
HistoryEntry compare_contenders(const Arguments& arguments, const RegressSettings& settings,
                                Results& results) {
  const std::vector<std::string>& operands = arguments.operands();
  if (!arguments.has("git")) {
    arguments.refuse({"build", "program"}, "needs --git");
    if (operands.size() < 2)
      throw InputError("CANDIDATE is missing; see `sphbench regress --help`");
    if (is_program(operands[0]) != is_program(operands[1])) {
      throw InputError("give two programs or two JSON files, not one of each");
    }
    results.regression->baseline = operands[0];
    results.regression->candidate = operands[1];
  }
  if (arguments.has("git") || is_program(operands[0])) {
    arguments.refuse({"noise"}, "applies only to two JSON files");
    unwind_on_interrupt();
    HistoryEntry entry{results.date,
                       results.date,
                       fmt::format("{}, {} cores", results.machine.cpu, results.machine.cores),
                       {}};
    if (arguments.has("git")) {
      entry.label = compare_revisions(arguments, settings, results);
      return entry;
    }
    regress_programs(fs::absolute(operands[0]), fs::absolute(operands[1]), settings, results);
    return entry;
  }
  arguments.refuse({"backend", "solver", "particles", "pressure-solve"},
                   "applies only to two builds of sphbench; --filter narrows two files");
  const BenchmarkFile baseline = read_benchmark_file(operands[0]);
  const BenchmarkFile candidate = read_benchmark_file(operands[1]);
  regress_files(baseline, candidate, settings, results);
  std::vector<std::string> kind;
  for (const auto& [name, value] : candidate.setting) {
    // A CI service names each of its like hosts anew.
    if (name != "host") kind.push_back(fmt::format("{} {}", name, value));
  }
  return {candidate.commit.empty() ? results.date : candidate.commit,
          results.date,
          comma_separated(kind),
          {}};
}

void record(const fs::path& file, HistoryEntry entry, Results& results) {
  for (const TimeVerdict& time : results.regression->times) {
    entry.times.push_back({time.name, time.outcome, time.candidate_seconds, time.ratio});
  }
  append_to_history(file, entry);
  const History history = read_history(file);
  results.regression->trends = trends_of(history, entry, results.regression->threshold);
  if (history.torn_lines.empty()) return;
  results.warnings.push_back(fmt::format("{}: passed over what was cut short on line {}",
                                         file.string(), fmt::join(history.torn_lines, ", ")));
}

ExitCode regress(const Arguments& arguments) {
  RegressSettings settings = settings_from(arguments);
  Results results = start_results("regress");
  results.seed = arguments.count("seed", {0, 1e15}).value_or(std::random_device()());
  Regression& regression = results.regression.emplace();
  regression.threshold = settings.threshold;
  regression.confidence = regression_confidence;
  const fs::path out = out_folder_from(arguments);
  for (const std::string& operand : arguments.operands()) {
    if (!arguments.has("git")) refuse_to_replace(results_file(operand), out / "results.json");
  }
  if (arguments.has("counters-only"))
    arguments.refuse({"history"}, "records times, which --counters-only leaves out");
  const std::optional<std::string> history = arguments.text("history");
  if (history) {
    const Destination destination = destination_of(*history);
    if (destination.kind == Destination::Kind::absent) {
      prepare_folder(fs::absolute(destination.path).parent_path());
    }
    require_writable(*history);
    keep_messages_out_of(destination);
    read_history(*history);  // Refuses another kind of file before any long work.
  }

  try {
    Progress progress("regress", arguments.has("quiet"));
    settings.on_progress = progress.callback();
    HistoryEntry entry = compare_contenders(arguments, settings, results);
    entry.label = arguments.text("label").value_or(entry.label);
    require_named_counters(settings, regression);
    if (regression.times.empty() && regression.counters.empty()) {
      throw Broken(settings.counters_only ? "no benchmark has a noise-free counter to gate"
                                          : "no benchmark ran on both sides");
    }
    if (history) record(*history, entry, results);
  } catch (const Broken& error) {
    regression.failure = error.what();
  }
  for (const std::string& warning : std::exchange(results.warnings, {})) warn(results, warning);
  return finish(results, out, !arguments.has("quiet"));
}

}  // namespace

Command regress_command() {
  return {
      "regress",
      "Decide whether a candidate is slower than a baseline",
      "BASELINE and CANDIDATE are two builds of sphbench, two Google Benchmark programs, two JSON\n"
      "files of either kind, or with --git two revisions. Programs take turns on one core until\n"
      "each benchmark is slower, faster or unchanged. Exits with 1 for a regression, 3 if a\n"
      "benchmark stays undecided, and 4 for a crash, a hang or nothing in common.\n\n"
      "Example: sphbench regress --git main --history history.jsonl",
      {{"BASELINE", "[CANDIDATE]"},
       {{"Verdict",
         {{"threshold", "X", "the least change of time that matters (default: 3%)"},
          {"filter", "REGEX", "only benchmarks whose names match; after a '-', those that do not"},
          {"benchmark_filter", "REGEX", "the same"},
          {"exact", "LIST",
           "counters to gate exactly, or none (default: those named for iterations, sweeps, "
           "steps, pairs or an error)"},
          {"counter-tolerance", "X",
           "the rise that they are allowed (default: 0; 5% across back ends or compilers)"},
          {"counters-only", "", "gate them, and judge no time"},
          {"history", "FILE", "add this outcome to FILE, and plot its trends"},
          {"label", "TEXT", "of the entry (default: the candidate's commit, or the date)"}}},
        {"Two programs",
         {{"budget", "S", "seconds to spend at most, builds aside (default: 60)"},
          {"timeout", "S",
           "after which one benchmark's turn has hung (default: the budget, at least 10, and more "
           "for one with its own MinTime)"},
          {"seed", "N", "of the order of turns (default: random)"}}},
        {"Two builds of sphbench",
         {{"particles", "LIST", "sizes to time (default: 10k)"},
          {"solver", "LIST", "solvers to time and check (default: all)"},
          pressure_solve_option(),
          {"no-equivalence", "", "do not check the candidate against its reference"}}},
        {"Two revisions",
         {{"git", "", "build both in temporary worktrees; CANDIDATE defaults to HEAD"},
          {"build", "COMMAND", "run by sh at the top of each (default: a CMake release build)"},
          {"program", "PATH", "what it makes (default: build/bin/sphbench)"}}},
        {"Two files",
         {{"force", "", "judge times although the machines or build types differ"},
          {"noise", "X", "how far a time moves between runs (default: estimated)"}}},
        general_options(out_folder_option(), "a list (default: time auto, and check all)",
                        "1, on as many pinned cores")}},
      regress};
}

}  // namespace sphbench
