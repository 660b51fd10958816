sphbench_library(bench
  machine_limits.cpp peer.cpp suite.cpp timing_worker.cpp workloads.cpp
  regress/counters.cpp regress/git_build.cpp regress/launched_program.cpp regress/pairing.cpp
  regress/sampling.cpp regress/statistics.cpp regress/trends.cpp regress/two_files.cpp
  regress/two_programs.cpp regress/worker_program.cpp)
target_link_libraries(sphbench_bench PUBLIC sphbench_verification PRIVATE benchmark::benchmark)
