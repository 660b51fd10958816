# Readers and writers of files need these without the solvers.
sphbench_sources(sources geometry/*.cpp state/archive.cpp)
sphbench_library(shapes ${sources})
target_link_libraries(sphbench_shapes PUBLIC sphbench_kernels)
sphbench_sources(sources options/*.cpp)
sphbench_library(options ${sources})
target_link_libraries(sphbench_options PUBLIC sphbench_shapes)

sphbench_sources(sources EXCEPT "^geometry/|^options/|^state/archive")
sphbench_library(solvers ${sources})
target_link_libraries(sphbench_solvers PUBLIC sphbench_kernels sphbench_options sphbench_shapes)
