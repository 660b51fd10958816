# The observer goes into other people's programs. It is embedded, so that a copy of sphbench is whole.
find_path(VALGRIND_INCLUDE_DIR valgrind/callgrind.h)
if(VALGRIND_INCLUDE_DIR AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT SPHBENCH_POSIX AND NOT SPHBENCH_SANITISE)
  set(observer sphbench_observer)
  add_library(${observer} MODULE regress/instructions/observer.cpp)
  sphbench_configure(${observer})
  sphbench_expose_folder(${observer})
  target_include_directories(${observer} SYSTEM PRIVATE ${VALGRIND_INCLUDE_DIR})
  target_compile_options(${observer} PRIVATE -O2 -g0 -fno-exceptions)
  target_link_libraries(${observer} PRIVATE -Wl,--as-needed ${CMAKE_DL_LIBS})
  set(observer_file $<TARGET_FILE:${observer}>)
endif()
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded_observer.cpp)
set(embed ${PROJECT_SOURCE_DIR}/cmake/embed_observer.cmake)
add_custom_command(OUTPUT ${embedded} DEPENDS ${observer} ${embed} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DLIBRARY=${observer_file} -DOUTPUT=${embedded} -P ${embed})

sphbench_sources(sources EXCEPT "/observer.cpp$")
sphbench_library(bench ${sources} ${embedded})
target_link_libraries(sphbench_bench
  PUBLIC sphbench_verification PRIVATE benchmark::benchmark ${CMAKE_DL_LIBS})
sphbench_build_quickly(sphbench_bench)
# The library's header does not give its version.
target_compile_definitions(sphbench_bench PRIVATE
  SPHBENCH_BENCHMARK_TAKES_UNITS=$<VERSION_GREATER_EQUAL:${benchmark_VERSION},1.8>
  SPHBENCH_BENCHMARK_HAS_DRY_RUN=$<VERSION_GREATER_EQUAL:${benchmark_VERSION},1.9.1>)

if(MPI_CXX_FOUND)
  set_source_files_properties(sweep/ranks.cpp PROPERTIES COMPILE_DEFINITIONS SPHBENCH_HAS_MPI)
  target_link_libraries(sphbench_bench PRIVATE MPI::MPI_CXX)
endif()
