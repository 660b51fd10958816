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
sphbench_precompile(sphbench_io <fmt/format.h> <nlohmann/json.hpp>)
