sphbench_library(bench machine_limits.cpp peer.cpp suite.cpp workloads.cpp)
target_link_libraries(sphbench_bench PUBLIC sphbench_verification PRIVATE benchmark::benchmark)
