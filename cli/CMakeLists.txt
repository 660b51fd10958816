add_executable(sphbench
  bench.cpp common.cpp compare.cpp eval.cpp golden.cpp list.cpp main.cpp options.cpp peer.cpp
  progress.cpp regress.cpp report.cpp reproduce.cpp run.cpp run_options.cpp scene.cpp sweep.cpp
  surface.cpp sweep_plan.cpp validate.cpp verify.cpp)
sphbench_configure(sphbench)
target_link_libraries(sphbench PRIVATE sphbench_bench sphbench_reports Boost::program_options)
sphbench_build_quickly(sphbench)
