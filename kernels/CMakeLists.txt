sphbench_sources(sources EXCEPT "^simd/(avx|neon)")
sphbench_library(kernels ${sources})
target_link_libraries(sphbench_kernels PUBLIC sphbench_os)
# Only the `omp simd` hints, which need no runtime.
target_compile_options(sphbench_kernels PUBLIC -fopenmp-simd)
target_include_directories(sphbench_kernels SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})

# Otherwise an edit to one pass shifts the loops of the next across cache lines, and changes its time.
target_compile_options(sphbench_kernels PRIVATE -falign-functions=64)

# One file for each instruction set. They are optimised in every build type, because they rely on
# inlining to keep their instructions out of shared functions (see simd/compile.hpp).
function(sphbench_instruction_set name)
  target_sources(sphbench_kernels PRIVATE simd/${name}.cpp)
  set_source_files_properties(simd/${name}.cpp PROPERTIES
    COMPILE_OPTIONS "-O3;-ffp-contract=fast;${ARGN}")
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  sphbench_instruction_set(avx2 -mavx2 -mfma)
  sphbench_instruction_set(avx512 -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl -mfma)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  sphbench_instruction_set(neon)
endif()
