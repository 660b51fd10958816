sphbench_sources(sources)
add_executable(sphbench ${sources})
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
