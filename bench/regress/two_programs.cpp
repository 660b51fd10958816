#include "bench/regress/two_programs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>
#include <cstdlib>

#include "bench/cores.hpp"
#include "bench/regress/instructions/counting.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/regress/sampling.hpp"
#include "io/outputs/scratch_folder.hpp"
#include "io/results/results_json.hpp"
#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"
#include "kernels/backend.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_greeting_bytes = std::size_t{64} << 20;
// The checks take seconds in a release build, and minutes in a debug one.
constexpr double equivalence_timeout = 900;

/// Every Google Benchmark program takes this flag, and sphbench refuses it under its own name.
bool is_sphbench(const Entrant& entrant, const RegressSettings& settings) {
  const fs::path log = entrant.scratch / "err";
  const int code = run_child({entrant.path, "--benchmark_list_tests=true"}, {},
                             entrant.scratch / "out", log, settings.timeout);
  if (code == 0) return false;
  if (code == 2 && read_bytes(log, max_greeting_bytes).starts_with("sphbench: ")) return true;
  throw Broken(fmt::format("while listing its benchmarks, the {} {}", entrant.role,
                           describe_end(code, settings.timeout, log)));
}

/// The library takes each flag's default from the environment, where a CI job may have set it for
/// another step. It would hide benchmarks or their errors from us, or have a file overwritten.
void drop_benchmark_variables(Results& results) {
  for (const std::string flag :
       {"FILTER", "LIST_TESTS", "DRY_RUN", "OUT", "OUT_FORMAT", "FORMAT", "MIN_TIME",
        "MIN_WARMUP_TIME", "REPETITIONS", "REPORT_AGGREGATES_ONLY", "ENABLE_RANDOM_INTERLEAVING"}) {
    const std::string name = "BENCHMARK_" + flag;
    if (std::getenv(name.c_str()) == nullptr) continue;
    results.warnings.push_back(name + " is ignored: `regress` sets that flag itself");
    unsetenv(name.c_str());
  }
}

std::string version_of(const Entrant& entrant, const RegressSettings& settings) {
  const fs::path out = entrant.scratch / "out";
  run_child({entrant.path, "--version"}, {}, out, out, settings.timeout);
  const std::string text = read_text(out, max_greeting_bytes);
  return text.substr(0, text.find('\n'));
}

void check_equivalence(const Entrant& candidate, bool can_narrow, const RegressSettings& settings,
                       Results& results) {
  const fs::path out = candidate.scratch / "verify";
  std::vector<std::string> command{candidate.path, "verify", "--quiet", "--out=" + out.string(),
                                   "--pressure-solve=" + settings.pressure_solve};
  if (can_narrow) {
    command.emplace_back("--only=equivalence");
  } else {
    command.insert(command.end(), {"--scene=breaking-dam", "--particles=200"});
  }
  if (!settings.backends.empty()) {
    command.push_back(fmt::format("--backend={}", fmt::join(settings.backends, ",")));
  }
  if (!settings.solvers.empty()) {
    command.push_back(fmt::format("--solver={}", fmt::join(settings.solvers, ",")));
  }
  const fs::path log = candidate.scratch / "verify.log";
  // One thread, because threads that wait for each other on a busy runner can take minutes.
  command.emplace_back("--threads=1");
  const int code = run_child(command, {}, log, log, equivalence_timeout);
  if ((code == 0 || code == 1) && fs::exists(out / "results.json")) {
    results.equivalence = read_results(out).equivalence;
  }
  if (results.equivalence.empty()) {
    throw Broken("while checking equivalence, the candidate " +
                 describe_end(code, equivalence_timeout, log));
  }
}

/// Valgrind hides AVX-512 from a program, so it would choose another back end than a plain run.
void keep_to_valgrinds_back_ends(RegressSettings& settings) {
  if (std::count(settings.backends.begin(), settings.backends.end(), "avx512") > 0)
    throw InputError("valgrind counts on this machine, and has no AVX-512; choose --backend avx2");
  if (settings.backends.empty() && find_backend("auto").name == "avx512")
    settings.backends = {"avx2"};
}

/// Gates the counters, and returns a plain run of each benchmark that can be counted.
std::vector<Measured> countable_benchmarks(const Contenders& contenders, RegressSettings settings,
                                           Results& results) {
  settings.counters_only = true;
  settings.on_progress = {};
  sample_until_decided(
      contenders, settings, [] { return 0.0; }, results);
  Regression unused;
  const std::vector<std::string> names =
      shared_names(contenders[0]->names(), contenders[2]->names(), settings, unused);
  const std::vector<Measured> before = contenders[0]->time_once(names);
  const std::vector<Measured> after = contenders[2]->time_once(names);
  std::vector<Measured> countable;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!both_ran(before[k], after[k], results)) continue;
    if (before[k].threads == 1) {
      countable.push_back(before[k]);
    } else {
      warn_once(
          "benchmarks with several threads are not counted, since what a thread does while it "
          "waits depends on the machine",
          results);
    }
  }
  return countable;
}

}  // namespace

void regress_programs(const std::string& baseline, const std::string& candidate,
                      const RegressSettings& settings, Results& results) {
  const auto spent = [start = std::chrono::steady_clock::now()] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  drop_benchmark_variables(results);
  const ScratchFolder states;
  const std::array<ScratchFolder, 3> folders;
  const std::array<Entrant, 3> entrants{{{"baseline", baseline, folders[0].path()},
                                         {"baseline", baseline, folders[1].path()},
                                         {"candidate", candidate, folders[2].path()}}};
  const bool ours = is_sphbench(entrants[0], settings);
  if (ours != is_sphbench(entrants[2], settings)) {
    throw Broken("no benchmark in common: only one of the programs is sphbench");
  }
  if (static_cast<std::size_t>(settings.threads) > Cores().size()) {
    results.warnings.push_back(fmt::format("{} threads share {} cores, so their times say little",
                                           settings.threads, Cores().size()));
  }

  const bool counts = settings.measure == Measure::instructions && !settings.counters_only;
  const std::unique_ptr<CountingTool> tool = counts ? best_counting_tool() : nullptr;
  RegressSettings measured = settings;
  if (ours && tool && tool->uses_valgrind()) keep_to_valgrinds_back_ends(measured);

  std::array<std::unique_ptr<Contender>, 3> contenders;
  if (ours) {
    results.regression->baseline += ", " + version_of(entrants[0], settings);
    results.regression->candidate += ", " + version_of(entrants[2], settings);
    for (std::size_t k = 0; k < entrants.size(); ++k) {
      contenders[k] = worker_program(entrants[k], states.path(), measured);
    }
    if (settings.check_equivalence) {
      check_equivalence(entrants[2], contenders[2] != nullptr, settings, results);
    }
  }
  const bool has_workers = contenders[0] && contenders[1] && contenders[2];
  if (counts && ours && !has_workers)
    throw Broken("one build of sphbench is too old to be counted");
  for (std::size_t k = 0; k < entrants.size() && !has_workers; ++k) {
    std::vector<std::string> words;
    if (ours) {
      words = suite_options(settings);
      words.insert(words.begin(), {"bench", "--out=" + (entrants[k].scratch / "bench").string()});
    }
    contenders[k] = launched_program(entrants[k], words, settings);
  }
  if (ours && !has_workers) {
    results.warnings.emplace_back(
        "one build has no `bench --serve`, so each slice takes a whole launch; expect to need a "
        "larger --budget");
  }
  const Contenders sides{contenders[0].get(), contenders[1].get(), contenders[2].get()};
  if (!counts) return sample_until_decided(sides, settings, spent, results);
  const auto counted_sides = [&](const CountingTool& under) {
    const auto counted = [&](const Entrant& entrant) {
      return ours ? counted_worker(entrant, states.path(), under, measured)
                  : counted_launches(entrant, under, measured);
    };
    return CountedSides{counted(entrants[0]), counted(entrants[2])};
  };
  judge_instructions(countable_benchmarks(sides, measured, results), *tool, counted_sides, measured,
                     spent, results);
}

}  // namespace sphbench
