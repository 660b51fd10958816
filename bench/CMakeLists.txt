sphbench_library(bench
  library_flags.cpp machine_limits.cpp peer.cpp suite.cpp timing_worker.cpp workloads.cpp
  regress/counters.cpp regress/git_build.cpp regress/launched_program.cpp regress/pairing.cpp
  regress/sampling.cpp regress/statistics.cpp regress/trends.cpp regress/two_files.cpp
  regress/two_programs.cpp regress/worker_program.cpp
  sweep/ranks.cpp sweep/sweep.cpp)
target_link_libraries(sphbench_bench PUBLIC sphbench_verification PRIVATE benchmark::benchmark)
sphbench_build_quickly(sphbench_bench)

if(MPI_CXX_FOUND)
  set_source_files_properties(sweep/ranks.cpp PROPERTIES COMPILE_DEFINITIONS SPHBENCH_HAS_MPI)
  target_link_libraries(sphbench_bench PRIVATE MPI::MPI_CXX)
endif()
