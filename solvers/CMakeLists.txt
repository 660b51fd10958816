# Readers and writers of files need these without the solvers.
sphbench_sources(sources geometry/*.cpp ranks/*.cpp state/archive.cpp)
sphbench_library(shapes ${sources})
target_link_libraries(sphbench_shapes PUBLIC sphbench_kernels)
sphbench_sources(sources options/*.cpp)
sphbench_library(options ${sources})
target_link_libraries(sphbench_options PUBLIC sphbench_shapes)

sphbench_sources(sources EXCEPT "^geometry/|^ranks/|^options/|^state/archive")
sphbench_library(solvers ${sources})
target_link_libraries(sphbench_solvers PUBLIC sphbench_kernels sphbench_options sphbench_shapes)
# A particle lands in a loop's vector part on one rank and in its scalar rest on another. A compiler
# that fused a multiply and an add in only one of them would make the bits depend on the ranks.
target_compile_options(sphbench_solvers PRIVATE -ffp-contract=off)
