#pragma once

// How sphbench and the observer, a library that it loads into a counted program, talk to each
// other.

namespace sphbench::observer {

/// The variable that names a file. Each count adds a line to it: a number or the name of a
/// callgrind file, and then `cut_short` if the observer ended the program there.
inline constexpr const char* report_variable = "SPHBENCH_COUNT_REPORT";
inline constexpr const char* cut_short = "cut-short";
/// In place of a number, where the kernel has no such counter or did not keep it running.
inline constexpr const char* no_count = "none";

/// "TYPE CONFIG" of a perf event. Without it, callgrind counts.
inline constexpr const char* event_variable = "SPHBENCH_COUNT_EVENT";

/// Which of Google Benchmark's runs of a timed loop to count, from 0. It may also be `last_run`, or
/// `own_loop` for a loop of the observer's own. Without it, only what the program marks is counted.
inline constexpr const char* run_variable = "SPHBENCH_COUNT_RUN";
inline constexpr int last_run = -1, own_loop = -2;
inline constexpr int own_loop_iterations = 1'000'000;

/// As --benchmark_min_time. No run lasts so long, so each has ten times the iterations of the last.
inline constexpr long endless_seconds = 1'000'000'000;

/// The observer's function by which a program marks its own work: 1 before it, and 0 after.
inline constexpr const char* mark_function = "sphbench_mark";

}  // namespace sphbench::observer
