# A library, so that tests can read a command line without starting the program.
sphbench_sources(sources EXCEPT ^main)
sphbench_library(cli ${sources})
target_link_libraries(sphbench_cli PUBLIC sphbench_option_readers sphbench_bench sphbench_reports PRIVATE Boost::program_options)
sphbench_build_quickly(sphbench_cli)

add_executable(sphbench main.cpp)
sphbench_configure(sphbench)
target_link_libraries(sphbench PRIVATE sphbench_cli)
sphbench_build_quickly(sphbench)

if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_custom_command(OUTPUT sphbench.1 sphbench.bash DEPENDS sphbench
    COMMAND sphbench --man-page > sphbench.1
    COMMAND sphbench --bash-completion > sphbench.bash)
  add_custom_target(sphbench_manual ALL DEPENDS sphbench.1 sphbench.bash)
endif()
