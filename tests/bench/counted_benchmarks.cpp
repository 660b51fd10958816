// A Google Benchmark program with a known amount of work, in each form that the library allows.
// Its arguments are the turns of a small loop inside the timed part, and those outside it.

#include <benchmark/benchmark.h>
#include <sys/mman.h>

#include <condition_variable>
#include <string>

namespace {

long timed_turns = 0, untimed_turns = 0;

[[gnu::noinline]] void turn(long times) {
  for (long k = 0; k < times; ++k) benchmark::ClobberMemory();
}

void plain(benchmark::State& state) {
  turn(untimed_turns);
  for ([[maybe_unused]] auto iteration : state) turn(timed_turns);
  turn(untimed_turns);
}

void paused(benchmark::State& state) {
  std::condition_variable pool;
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    for (int worker = 0; worker < 3; ++worker) pool.notify_all();
    turn(untimed_turns);
    state.ResumeTiming();
    turn(timed_turns);
  }
}

void batched(benchmark::State& state) {
  constexpr long batch = 37;
  while (state.KeepRunningBatch(batch)) turn(batch * timed_turns);
}

void manual(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state) {
    turn(timed_turns);
    state.SetIterationTime(1e-4);
  }
}

void touch_pages(long count) {
  for (long page = 0; page < count; ++page) {
    void* start = mmap(nullptr, 1, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *static_cast<volatile char*>(start) = 1;
    munmap(start, 1);
  }
}

/// Each turn is a page fault, which any Linux can count.
void faults(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    touch_pages(untimed_turns);
    state.ResumeTiming();
    touch_pages(timed_turns);
  }
}

BENCHMARK(plain);
BENCHMARK(plain)->UseRealTime();
BENCHMARK(plain)->MeasureProcessCPUTime();
BENCHMARK(plain)->Iterations(7);
BENCHMARK(plain)->MinTime(0.002);
BENCHMARK(plain)->Repetitions(2)->ReportAggregatesOnly();
BENCHMARK(plain)->Threads(2);
BENCHMARK(paused);
BENCHMARK(batched);
BENCHMARK(manual)->UseManualTime();
BENCHMARK(faults);
BENCHMARK(plain)->Name("twin");
BENCHMARK(paused)->Name("twin");

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc != 3) return 1;
  timed_turns = std::stol(argv[1]);
  untimed_turns = std::stol(argv[2]);
  benchmark::RunSpecifiedBenchmarks();
}
