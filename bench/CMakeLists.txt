# The observer is embedded, so that a copy of the program is whole.
if(TARGET sphbench_observer)
  set(observer sphbench_observer)
  set(observer_file $<TARGET_FILE:${observer}>)
endif()
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded_observer.cpp)
set(embed ${PROJECT_SOURCE_DIR}/cmake/embed_observer.cmake)
add_custom_command(OUTPUT ${embedded} DEPENDS ${observer} ${embed} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DLIBRARY=${observer_file} -DOUTPUT=${embedded} -P ${embed})

sphbench_sources(sources)
sphbench_library(bench ${sources} ${embedded})
target_link_libraries(sphbench_bench
  PUBLIC sphbench_verification PRIVATE benchmark::benchmark ${CMAKE_DL_LIBS})
sphbench_build_quickly(sphbench_bench)
# The library's header does not give its version.
target_compile_definitions(sphbench_bench PRIVATE
  SPHBENCH_BENCHMARK_TAKES_UNITS=$<VERSION_GREATER_EQUAL:${benchmark_VERSION},1.8>
  SPHBENCH_BENCHMARK_HAS_DRY_RUN=$<VERSION_GREATER_EQUAL:${benchmark_VERSION},1.9.1>)

if(MPI_CXX_FOUND)
  set_source_files_properties(mpi/job.cpp mpi/mpi_communicator.cpp sweep/ranks.cpp
    PROPERTIES COMPILE_DEFINITIONS SPHBENCH_HAS_MPI)
  target_link_libraries(sphbench_bench PRIVATE MPI::MPI_CXX)
endif()
