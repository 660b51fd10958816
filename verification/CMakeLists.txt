sphbench_library(verification
  builtin_scene.cpp equivalence.cpp evaluate.cpp measures.cpp pass_equivalence.cpp pass_inputs.cpp
  pass_table.cpp picture.cpp run.cpp series.cpp volume.cpp
  scenes/breaking_dam.cpp scenes/resting_pillar.cpp scenes/surface_tension_cube.cpp)
target_link_libraries(sphbench_verification PUBLIC sphbench_solvers sphbench_io)
