# Scene readers need these without the solvers.
sphbench_library(shapes mesh_shape.cpp shapes.cpp)
target_link_libraries(sphbench_shapes PUBLIC sphbench_kernels)

sphbench_library(solvers
  bodies.cpp collisions.cpp dfsph.cpp fluid.cpp iisph.cpp initial_state.cpp isph.cpp local_frame.cpp
  matter/bonds.cpp matter/elastic_forces.cpp matter/matter.cpp
  motion.cpp nozzle.cpp pcisph.cpp pressure_system.cpp refusal.cpp simulation.cpp solid_samples.cpp
  solver_table.cpp time_step.cpp walls.cpp watch/causes.cpp watch/escapes.cpp watch/runaway.cpp
  wcsph.cpp)
target_link_libraries(sphbench_solvers PUBLIC sphbench_kernels sphbench_shapes)
