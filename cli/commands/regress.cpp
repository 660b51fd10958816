#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <random>
#include <utility>

#include "bench/regress/counters.hpp"
#include "bench/regress/git/revisions.hpp"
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
// Half of the 1% that counting is meant to see.
constexpr double instruction_threshold = 0.005;
// Counts need no large cloud to be steady, and valgrind is slow at vector arithmetic.
constexpr std::size_t counted_particles = 1000;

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
  s.measure =
      find_named(measure_names, arguments.text("measure").value_or("time"), "measure").value;
  if (s.measure == Measure::instructions) {
    arguments.refuse({"history"}, "records times, which --measure instructions does not take");
    if (threads_from(arguments, 1) > 1)
      throw InputError("--measure instructions counts one thread");
    s.threshold = instruction_threshold;
    s.particles = {counted_particles};
  }
  s.threshold = arguments.fraction("threshold", {1e-4, 0.99}).value_or(s.threshold);
  s.filter = arguments.text("filter").value_or(arguments.text("benchmark_filter").value_or(""));
  if (arguments.has("exact")) s.exact = arguments.list("exact");
  if (arguments.text("exact") == "none") s.exact->clear();
  s.counter_tolerance = arguments.fraction("counter-tolerance", {0, 1});
  s.counters_only = arguments.has("counters-only");
  s.force = arguments.has("force");
  s.noise = arguments.fraction("noise", {0, 1});
  s.budget = arguments.number("budget", budget_range).value_or(s.budget);
  s.budget_is_given = arguments.has("budget");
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

RevisionRequest revisions_from(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  if (arguments.has("no-cache")) arguments.refuse({"cache"}, "contradicts --no-cache");
  RevisionRequest request{
      .baseline = operands[0],
      .candidate = operands.size() > 1 ? std::optional(operands[1]) : std::nullopt,
      .recipe = {arguments.text("build").value_or(""), arguments.text("program").value_or(""),
                 arguments.text("cache").value_or(""), !arguments.has("no-cache")},
      .bisects = arguments.has("bisect")};
  if (!arguments.has("quiet"))
    request.recipe.announce = [](const std::string& line) { print_message(line); };
  return request;
}

/// Returns the candidate's label and kind of machine, for the history.
HistoryEntry compare_contenders(const Arguments& arguments, const RegressSettings& settings,
                                Results& results) {
  const std::vector<std::string>& operands = arguments.operands();
  if (!arguments.has("git")) {
    arguments.refuse({"build", "program", "bisect", "cache", "no-cache"}, "needs --git");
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
      entry.label = regress_revisions(revisions_from(arguments), settings, results);
      return entry;
    }
    regress_programs(fs::absolute(operands[0]), fs::absolute(operands[1]), settings, results);
    return entry;
  }
  arguments.refuse({"backend", "solver", "particles", "pressure-solve"},
                   "applies only to two builds of sphbench; --filter narrows two files");
  if (settings.measure == Measure::instructions)
    throw InputError("--measure instructions needs the two programs, which it runs");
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
  regression.measure = settings.measure;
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
    // It starts with the measuring, or the builds' time would pass for that of the first round.
    std::optional<Progress> progress;
    settings.on_progress = [&](double fraction) {
      if (!progress) progress.emplace("regress", arguments.has("quiet"));
      progress->update(fraction);
    };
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
         {{"measure", "NAME", "time (default), or instructions, which no other job can disturb"},
          {"threshold", "X", "the least change that matters (default: 3%; of instructions, 0.5%)"},
          {"filter", "REGEX", "only benchmarks whose names match; after a '-', those that do not"},
          {"benchmark_filter", "REGEX", "the same"},
          {"exact", "LIST",
           "counters that may not rise, or none (default: those named for iterations, sweeps, "
           "steps, pairs or an error)"},
          {"counter-tolerance", "X",
           "the rise that they are allowed (default: 0; 5% across back ends or compilers)"},
          {"counters-only", "", "judge only those counters, and no times"},
          {"history", "FILE", "add this outcome to FILE, and plot its trends"},
          {"label", "TEXT",
           "the name of that entry (default: the candidate's commit, or the date)"}}},
        {"Two programs",
         {{"budget", "S",
           "seconds to spend at most, builds aside (default: 60; no limit for instructions)"},
          {"timeout", "S",
           "seconds after which a benchmark counts as hung (default: the budget, at least 10, and "
           "more for one with its own MinTime)"},
          {"seed", "N", "seed for the order of turns (default: random)"}}},
        {"Two builds of sphbench",
         {{"particles", "LIST", "sizes to measure (default: 10k; 1k for instructions)"},
          {"solver", "LIST", "solvers to time and check (default: all)"},
          pressure_solve_option(),
          {"no-equivalence", "", "do not check the candidate against its reference"}}},
        {"Two revisions",
         {{"git", "", "build both outside your checkout; CANDIDATE defaults to HEAD"},
          {"bisect", "", "if the candidate is slower, find the commit; each step gets the budget"},
          {"build", "COMMAND",
           "the shell command that builds each (default: a CMake release build)"},
          {"program", "PATH", "the program that it builds (default: build/bin/sphbench)"},
          {"cache", "DIR", "where builds are kept (default: ~/.cache/sphbench/builds)"},
          {"no-cache", "", "build from nothing, and keep nothing"}}},
        {"Two files",
         {{"force", "", "judge times although the machines or build types differ"},
          {"noise", "X",
           "how far a time moves between runs (default: as far as on a shared machine)"}}},
        general_options(out_folder_option(), "a list (default: time auto, and check all)",
                        "1, on as many pinned cores")}},
      regress};
}

}  // namespace sphbench
