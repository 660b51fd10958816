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

sphbench_library(io
  benchmark_file.cpp child_process.cpp delimited.cpp frames.cpp history.cpp json_object.cpp
  machine.cpp matter_keys.cpp measured_record.cpp merge.cpp mesh.cpp mesh_import.cpp mesh_obj.cpp mesh_polygon.cpp number.cpp output_file.cpp particle_csv.cpp
  results.cpp results_json.cpp scene_file.cpp scene_layout.cpp scene_writer.cpp
  splishsplash/configuration.cpp splishsplash/scene.cpp study_file.cpp text_columns.cpp
  outputs/destination.cpp outputs/earlier_results.cpp outputs/interrupts.cpp
  base64.cpp frame_files.cpp mesh_output.cpp png.cpp text_file.cpp vtk.cpp
  particles/arrays.cpp particles/bgeo.cpp particles/columns.cpp particles/cursor.cpp
  particles/legacy_vtk.cpp particles/npy.cpp particles/particle_table.cpp particles/ply.cpp
  particles/text_table.cpp particles/xml_vtk.cpp particles/zlib.cpp)
add_dependencies(sphbench_io sphbench_build_info)
target_include_directories(sphbench_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(sphbench_io
  PUBLIC sphbench_kernels sphbench_shapes fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE assimp::assimp Boost::headers PNG::PNG pugixml::pugixml ZLIB::ZLIB)
target_sources(sphbench_io PRIVATE
  particles/contents.cpp particles/other_formats.cpp particles/particle_source.cpp
  particles/placement.cpp particles/raw_triples.cpp particles/vtk_index.cpp
  particles/datasets/hdf5.cpp particles/datasets/json.cpp particles/datasets/npz.cpp
  particles/datasets/pickle.cpp particles/datasets/sets.cpp particles/datasets/group.cpp
  particles/datasets/vtkhdf.cpp
  particles/text/lammps.cpp particles/text/tecplot.cpp particles/text/xyz.cpp)
target_include_directories(sphbench_io SYSTEM PRIVATE
  ${SPHBENCH_HDF5_INCLUDE_DIR} ${SPHBENCH_ZIP_INCLUDE_DIR})
target_link_libraries(sphbench_io PRIVATE ${SPHBENCH_HDF5_LIBRARY} ${SPHBENCH_ZIP_LIBRARY})
sphbench_precompile(sphbench_io <fmt/format.h> <nlohmann/json.hpp>)
