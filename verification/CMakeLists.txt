# The pass checks link no library, so they also build for a cross-compiled test.
sphbench_sources(sources passes/*.cpp)
sphbench_library(pass_checks ${sources} probes/series.cpp)
target_link_libraries(sphbench_pass_checks PUBLIC sphbench_solvers)
target_compile_options(sphbench_pass_checks PRIVATE $<$<CONFIG:Release>:-O2>)
sphbench_expose(sphbench_pass_checks io)  # For the result record's structs.
if(SPHBENCH_CORE_ONLY)
  return()
endif()

# Every file in scenes/files/ is built in. These come first, in this order, and any other follows by name.
set(scenes resting-pillar surface-tension-cube breaking-dam martin-moyce spheric-2 elliptical-drop
  uneven-boundary floating-box wave-tank blender pipe-inflow settling-block two-fluid-column
  rayleigh-taylor elastic-bar heat-bar melt-and-merge sphere-surface)
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/scenes/files scenes/files/*.json)
list(TRANSFORM files REPLACE "\\.json$" "")
list(APPEND scenes ${files})
list(REMOVE_DUPLICATES scenes)
foreach(name IN LISTS scenes)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scenes/files/${name}.json)
  file(READ scenes/files/${name}.json text)
  string(APPEND scene_rows "\nNamed<std::string_view>{\"${name}\", R\"json(${text})json\"},")
endforeach()
configure_file(scenes/embedded_scenes.cpp.in embedded_scenes.cpp @ONLY)

sphbench_sources(sources EXCEPT "^passes/|^probes/series.cpp")
sphbench_split_library(verification "^(dumps|inference)/|^probes/(volume|measures|over_ranks)|^ports/(evaluate|differences)|^runs/picture"
  ${CMAKE_CURRENT_BINARY_DIR}/embedded_scenes.cpp ${sources})
foreach(part ${sphbench_parts})
  target_include_directories(${part} SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
  target_include_directories(${part} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${part}
    PUBLIC sphbench_pass_checks sphbench_surface sphbench_io PRIVATE Eigen3::Eigen ${CMAKE_DL_LIBS})
endforeach()
# In an unoptimised build fmt 9 defines __OPTIMIZE__, after which Eigen's intrinsics do not compile.
set_source_files_properties(inference/least_squares.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
