# Leaves the package in this build folder, so that PYTHONPATH=build/python imports it.

# The Python that Debian's NumPy and pytest are for, unless an environment or the user chose one.
if(NOT Python_EXECUTABLE AND NOT Python_ROOT_DIR AND EXISTS /etc/debian_version AND EXISTS /usr/bin/python3
   AND NOT DEFINED ENV{VIRTUAL_ENV} AND NOT DEFINED ENV{CONDA_PREFIX})
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
if(SPHBENCH_PYTHON STREQUAL "REQUIRED")
  set(need REQUIRED)
endif()
find_package(Python 3.11 ${need} COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG ${need})
endif()
if(NOT Python_FOUND OR NOT pybind11_FOUND)
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/sphbench)
sphbench_sources(sources)
Python_add_library(sphbench_python MODULE WITH_SOABI ${sources})
sphbench_configure(sphbench_python)
sphbench_expose_folder(sphbench_python)
sphbench_build_quickly(sphbench_python)
# The library is linked in, so that the package never meets an installed one of another version.
target_link_libraries(sphbench_python PRIVATE pybind11::headers)
sphbench_link_api(sphbench_python)
set_target_properties(sphbench_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}> INTERPRETER ${Python_EXECUTABLE})

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/sphbench
  sphbench/*.py sphbench/*.pyi sphbench/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(file IN LISTS files)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/sphbench/${file} ${package}/${file} SYMBOLIC)
  install(FILES sphbench/${file} DESTINATION sphbench COMPONENT python EXCLUDE_FROM_ALL)
endforeach()
install(TARGETS sphbench_python DESTINATION sphbench COMPONENT python EXCLUDE_FROM_ALL)
