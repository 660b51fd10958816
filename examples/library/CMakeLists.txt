# Uses the installed package, or with -DSPHBENCH_GIT=URL fetches the source and builds it.
cmake_minimum_required(VERSION 3.22)
project(dam LANGUAGES CXX)

if(SPHBENCH_GIT)
  include(FetchContent)
  set(SPHBENCH_TAG main CACHE STRING "The branch, tag or commit to fetch")
  FetchContent_Declare(sphbench GIT_REPOSITORY ${SPHBENCH_GIT} GIT_TAG ${SPHBENCH_TAG})
  FetchContent_MakeAvailable(sphbench)
else()
  find_package(sphbench REQUIRED)
endif()

add_executable(dam dam.cpp)
target_link_libraries(dam PRIVATE sphbench::sphbench)
