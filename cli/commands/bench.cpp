#include <fmt/format.h>

#include "bench/suite.hpp"
#include "bench/timing_worker.hpp"
#include "cli/options/common.hpp"
#include "io/system/machine.hpp"
#include "kernels/threads/team.hpp"
#include "reports/tables.hpp"
#include "solvers/setup/initial_state.hpp"

namespace sphbench {
namespace {

ExitCode bench(const Arguments& arguments) {
  SuiteRequest request{backends_from(arguments),     solvers_from(arguments),
                       {10'000, 100'000, 1'000'000}, {10'000, 100'000},
                       threads_from(arguments, 1),   arguments.passed_on()};
  if (arguments.has("particles")) {
    request.pass_sizes = request.step_sizes =
        arguments.counts("particles", {8, particles_range.high});
    // The inputs are kept beside the copy that is being timed.
    for (const std::size_t size : request.pass_sizes) {
      require_memory_for(1.5 * static_cast<double>(size));
    }
  }
  if (request.threads > 1) Team::keep_all_threads();
  if (const auto states = arguments.text("serve")) {
    serve_timings(request, *states);
    return ExitCode::passed;
  }
  request.with_environment = true;
  request.with_accurate_steps = true;
  request.display = !arguments.has("quiet");
  request.with_limits = !arguments.has("no-report");
  arguments.refuse_both("no-report", "out");
  if (arguments.has("no-report")) {
    run_suite(request);
    return ExitCode::passed;
  }
  const std::filesystem::path out = out_folder_from(arguments);

  Results results = start_results("bench");
  results.timings = run_suite(request);
  if (results.timings.empty()) return ExitCode::passed;  // It only listed the names.
  // Standard output belongs to Google Benchmark, which may have been asked for JSON.
  if (request.display) {
    for (const Table& table : timing_tables(results)) fmt::print(stderr, "\n{}", as_text(table));
  }
  return finish(results, out, false);
}

}  // namespace

Command bench_command() {
  return {
      "bench",
      "Time every pass and every solver's step with Google Benchmark",
      "Times pass/NAME/BACKEND/SIZE and step/SOLVER/BACKEND/SIZE, and sets each SIMD pass against\n"
      "this machine's memory bandwidth and flop rate. Google Benchmark's flags apply, written\n"
      "with '=': --benchmark_filter=REGEX, --benchmark_list_tests, --benchmark_min_time=SECONDS,\n"
      "--benchmark_repetitions=N, --benchmark_format=console|json|csv, --benchmark_out=FILE and\n"
      "the rest.\n\n"
      "Example: sphbench bench --particles 100k --benchmark_filter='jacobi-iteration|neighbours'",
      {{},
       {{"What to time",
         {{"particles", "LIST", "sizes (default: 10k,100k,1M for passes and 10k,100k for steps)"},
          {"solver", "LIST", "solvers whose step is timed (default: all)"},
          pressure_solve_option(),
          {"no-report", "", "print only Google Benchmark's own output, and write no result files"},
          {"serve", "DIR", "time benchmarks on request; `regress` starts it this way"}}},
        general_options(out_folder_option(), "a list (default: all)", "1")},
       "benchmark_"},
      bench};
}

}  // namespace sphbench
