sphbench_library(solvers
  dfsph.cpp fluid.cpp iisph.cpp initial_state.cpp isph.cpp pcisph.cpp pressure_system.cpp
  simulation.cpp solver_table.cpp time_step.cpp walls.cpp wcsph.cpp)
target_link_libraries(sphbench_solvers PUBLIC sphbench_kernels)
