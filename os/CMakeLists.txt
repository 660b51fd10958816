if(SPHBENCH_POSIX OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(form posix)
else()
  set(form linux)
endif()
sphbench_library(os allowance.cpp cgroup.cpp openmp.cpp read_double.cpp ${form}.cpp)
find_package(Threads REQUIRED)
target_link_libraries(sphbench_os PUBLIC Threads::Threads)

# OpenMP only tells us where to bind threads, which the POSIX form cannot do.
if(form STREQUAL "linux")
  find_package(OpenMP COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(sphbench_os PRIVATE OpenMP::OpenMP_CXX)
  endif()
else()
  target_compile_definitions(sphbench_os PRIVATE SPHBENCH_POSIX)
endif()

# It goes into other people's programs, which have no sanitiser and may have another C++ library.
find_path(VALGRIND_INCLUDE_DIR valgrind/callgrind.h)
if(VALGRIND_INCLUDE_DIR AND form STREQUAL "linux" AND NOT SPHBENCH_SANITISE)
  add_library(sphbench_observer MODULE EXCLUDE_FROM_ALL observer.cpp)
  sphbench_configure(sphbench_observer)
  sphbench_expose_folder(sphbench_observer)
  # Last, so that a cross-compiler keeps to its own C library.
  target_compile_options(sphbench_observer PRIVATE -O2 -g0 -fno-exceptions -idirafter${VALGRIND_INCLUDE_DIR})
  target_link_libraries(sphbench_observer PRIVATE -Wl,--as-needed ${CMAKE_DL_LIBS})
endif()
