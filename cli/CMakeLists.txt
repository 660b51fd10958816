add_executable(sphbench
  bench.cpp claims.cpp common.cpp compare.cpp eval.cpp golden.cpp list.cpp main.cpp manual.cpp options.cpp
  peer.cpp progress.cpp regress.cpp report.cpp reproduce.cpp run.cpp run_options.cpp scene.cpp
  surface.cpp sweep.cpp sweep_plan.cpp validate.cpp verify.cpp)
sphbench_configure(sphbench)
sphbench_expose_folder(sphbench)
target_link_libraries(sphbench PRIVATE sphbench_bench sphbench_reports Boost::program_options)
sphbench_build_quickly(sphbench)

if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_custom_command(OUTPUT sphbench.1 sphbench.bash DEPENDS sphbench
    COMMAND sphbench --man-page > sphbench.1
    COMMAND sphbench --bash-completion > sphbench.bash)
  add_custom_target(sphbench_manual ALL DEPENDS sphbench.1 sphbench.bash)
endif()
