sphbench_library(surface
  cube_cases.cpp detection.cpp implicit.cpp mesh.cpp mesher.cpp ray_caster.cpp reconstruction.cpp
  refinement.cpp sampled_field.cpp samples.cpp spacing.cpp)
target_link_libraries(sphbench_surface PUBLIC sphbench_kernels)
