string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
list(JOIN SPHBENCH_MATH_FLAGS " " math_flags)
add_custom_target(sphbench_build_info
  BYPRODUCTS ${CMAKE_CURRENT_BINARY_DIR}/build_info.hpp
  COMMAND ${CMAKE_COMMAND}
    -Dsource=${PROJECT_SOURCE_DIR} -Dheader=${CMAKE_CURRENT_BINARY_DIR}/build_info.hpp
    -Dversion=${PROJECT_VERSION} -Dbuild_type=${CMAKE_BUILD_TYPE}
    "-Dcompiler=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
    "-Dflags=${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${math_flags}"
    -P ${PROJECT_SOURCE_DIR}/cmake/build_info.cmake
  VERBATIM)

# By their files: FindHDF5 needs the C language, and Debian 12's CMake package for libzip needs
# programs that it does not install.
find_path(SPHBENCH_HDF5_INCLUDE_DIR hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
find_library(SPHBENCH_HDF5_LIBRARY NAMES hdf5_serial hdf5 REQUIRED)
find_path(SPHBENCH_ZIP_INCLUDE_DIR zip.h REQUIRED)
find_library(SPHBENCH_ZIP_LIBRARY zip REQUIRED)

sphbench_sources(sources)
sphbench_split_library(io "^particles/[a-z_]*\\.|^text/(text_|number|delim|base64)|^frames/(vtk|particle)" ${sources})
foreach(part ${sphbench_parts})
  target_link_libraries(${part}
    PUBLIC sphbench_kernels sphbench_options sphbench_shapes fmt::fmt nlohmann_json::nlohmann_json
    PRIVATE assimp::assimp Boost::headers PNG::PNG pugixml::pugixml ZLIB::ZLIB
      ${SPHBENCH_HDF5_LIBRARY} ${SPHBENCH_ZIP_LIBRARY})
  target_include_directories(${part} SYSTEM PRIVATE
    ${SPHBENCH_HDF5_INCLUDE_DIR} ${SPHBENCH_ZIP_INCLUDE_DIR})
endforeach()
add_dependencies(sphbench_io sphbench_build_info)
target_include_directories(sphbench_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
sphbench_precompile(sphbench_io <nlohmann/json.hpp>)
