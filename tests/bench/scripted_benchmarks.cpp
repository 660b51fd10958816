// A Google Benchmark program that reports the times it is told to, so that tests of `regress` go
// through the real library and depend on no clock. Each argument is NAME=SECONDS[=ITERATIONS];
// SECONDS may also be crash, hang or error.

#include <benchmark/benchmark.h>
#include <unistd.h>

#include <csignal>
#include <string>

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what is registered.
int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  for (int k = 1; k < argc; ++k) {
    const std::string word = argv[k];
    const std::string time = word.substr(word.find('=') + 1);
    const auto run = [time](benchmark::State& state) {
      if (time == "crash") std::raise(SIGKILL);
      if (time == "hang") pause();
      if (time == "error") state.SkipWithError("no <device>");
      for ([[maybe_unused]] auto iteration : state) state.SetIterationTime(std::stod(time));
      const std::size_t count = time.find('=');
      if (count == std::string::npos) return;
      state.counters["solver_iterations"] = std::stod(time.substr(count + 1));
      state.counters["residual_error"] = 0;  // Its coefficient of variation is NaN.
    };
    benchmark::RegisterBenchmark(word.substr(0, word.find('=')).c_str(), run)->UseManualTime();
  }
  benchmark::RunSpecifiedBenchmarks();
}
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)
