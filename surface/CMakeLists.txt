sphbench_sources(sources)
sphbench_library(surface ${sources})
target_link_libraries(sphbench_surface PUBLIC sphbench_kernels)
