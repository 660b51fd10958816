# Nothing reads errno or traps after arithmetic, and ignoring both lets plain loops vectorise.
# Neither flag changes a result.
set(SPHBENCH_MATH_FLAGS -fno-math-errno -fno-trapping-math)

# Lets the target, and those that link it, include this folder's headers as "folder/name.hpp". No
# target has the repository's root on its path, so a folder sees only the folders that it links.
function(sphbench_expose_folder target)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  sphbench_expose(${target} ${folder})
endfunction()

function(sphbench_expose target folder)
  set(view ${PROJECT_BINARY_DIR}/headers/${folder})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  target_include_directories(${target} PUBLIC ${view})
endfunction()

# sphbench_sources(RESULT [PATTERN...] [EXCEPT REGEX]): the .cpp files in and under this folder, or
# those that the patterns match. A new file is thus built without being listed.
function(sphbench_sources result)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" EXCEPT "")
  if(NOT arg_UNPARSED_ARGUMENTS)
    set(arg_UNPARSED_ARGUMENTS *.cpp)
  endif()
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${arg_UNPARSED_ARGUMENTS})
  if(arg_EXCEPT)
    list(FILTER files EXCLUDE REGEX ${arg_EXCEPT})
  endif()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Most of a build goes into instantiating the same library templates for each file.
function(sphbench_join_sources target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "^[/$]")
  # An edit may give two files of a batch the same name.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  execute_process(COMMAND python3 ${PROJECT_SOURCE_DIR}/scripts/batches.py ${sources}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} OUTPUT_VARIABLE lines COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[^\n]+" batches "${lines}")
  foreach(batch IN LISTS batches)
    separate_arguments(batch)
    string(MD5 group "${batch}")
    set_source_files_properties(${batch} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  # GCC otherwise spends a twentieth of its time on collecting garbage, to save 100 MB.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=600000>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

function(sphbench_configure target)
  if(SPHBENCH_JOIN_SOURCES)
    sphbench_join_sources(${target})
  endif()
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion ${SPHBENCH_MATH_FLAGS}
    $<$<BOOL:${SPHBENCH_WERROR}>:-Werror>)
  # `omp simd` is a hint here, and Clang warns of each loop where it does not take it.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)
endfunction()

# For code that only arranges work and words, where the compiler's time is the larger cost.
function(sphbench_build_quickly target)
  if(NOT SPHBENCH_SANITISE)
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-Og>)
  endif()
  sphbench_precompile(${target} <fmt/format.h>)
endfunction()

# The static library sphbench_<folder>.
function(sphbench_library folder)
  add_library(sphbench_${folder} STATIC ${ARGN})
  sphbench_configure(sphbench_${folder})
  sphbench_expose_folder(sphbench_${folder})
endfunction()

# sphbench_split_library(FOLDER HOT_REGEX SOURCE...): the same, built quickly but for the files that
# match, whose loops run over particles. `sphbench_parts` lists the targets to give dependencies to.
function(sphbench_split_library folder hot_regex)
  set(cold ${ARGN})
  set(hot ${ARGN})
  list(FILTER cold EXCLUDE REGEX ${hot_regex})
  list(FILTER hot INCLUDE REGEX ${hot_regex})
  set(loops sphbench_${folder}_loops)
  add_library(${loops} OBJECT ${hot})
  sphbench_configure(${loops})
  sphbench_expose_folder(${loops})
  sphbench_precompile(${loops} <fmt/format.h>)
  sphbench_library(${folder} $<TARGET_OBJECTS:${loops}> ${cold})
  sphbench_build_quickly(sphbench_${folder})
  set(sphbench_parts sphbench_${folder} ${loops} PARENT_SCOPE)
endfunction()

# Parsing these headers, and those that the caller adds, is a third of a build file by file. A batch
# reads them only once anyway.
function(sphbench_precompile target)
  if(SPHBENCH_JOIN_SOURCES)
    return()
  endif()
  target_precompile_headers(${target} PRIVATE ${ARGN} <algorithm> <chrono> <cmath> <filesystem>
    <fstream> <functional> <map> <memory> <random> <set> <span> <sstream>)
endfunction()
