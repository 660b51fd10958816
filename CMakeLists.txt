cmake_minimum_required(VERSION 3.22)
project(sphbench VERSION 0.1.0 LANGUAGES CXX)

option(SPHBENCH_TESTS "Build the tests" ON)
option(SPHBENCH_WERROR "Treat warnings as errors" OFF)
option(SPHBENCH_CORE_ONLY "Build only kernels/ and solvers/, which link no library" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/targets.cmake)
find_package(OpenMP REQUIRED)
find_package(xsimd REQUIRED)

add_subdirectory(kernels)
add_subdirectory(solvers)
