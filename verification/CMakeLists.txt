# The pass checks link no library, so they also build for a cross-compiled test.
sphbench_library(pass_checks
  method_passes.cpp pass_equivalence.cpp pass_inputs.cpp pass_table.cpp series.cpp solid_passes.cpp)
target_link_libraries(sphbench_pass_checks PUBLIC sphbench_solvers)
sphbench_expose(sphbench_pass_checks io)  # For the result record's structs.
if(SPHBENCH_CORE_ONLY)
  return()
endif()

foreach(name uneven-boundary floating-box wave-tank blender pipe-inflow settling-block
    two-fluid-column rayleigh-taylor elastic-bar heat-bar melt-and-merge)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scenes/${name}.json)
  file(READ scenes/${name}.json text)
  string(APPEND scene_rows "\nNamed<std::string_view>{\"${name}\", R\"json(${text})json\"},")
endforeach()
configure_file(embedded_scenes.cpp.in embedded_scenes.cpp @ONLY)

sphbench_library(verification
  ${CMAKE_CURRENT_BINARY_DIR}/embedded_scenes.cpp
  builtin_scene.cpp equivalence.cpp evaluate.cpp file_scene.cpp matter_probes.cpp measures.cpp picture.cpp probes.cpp
  run.cpp scene_checks.cpp volume.cpp water_level.cpp
  scenes/breaking_dam.cpp scenes/elliptical_drop.cpp scenes/martin_moyce.cpp
  scenes/resting_pillar.cpp scenes/spheric_2.cpp scenes/surface_tension_cube.cpp
  surface_files.cpp surface_view.cpp scenes/sphere_surface.cpp papers/solenthaler_surface.cpp
  papers/becker.cpp papers/experiment.cpp papers/ihmsen_dam.cpp papers/ihmsen_pillars.cpp
  papers/goswami.cpp papers/ihmsen_blender.cpp papers/ihmsen_solves.cpp papers/nie.cpp
  papers/solenthaler.cpp papers/solenthaler_mixtures.cpp
  ports/compare_files.cpp ports/compare_frames.cpp ports/differences.cpp
  ports/golden.cpp ports/golden_answers.cpp ports/golden_files.cpp ports/golden_step.cpp
  ports/library.cpp ports/library_worker.cpp ports/validate.cpp
  dumps/dump.cpp dumps/equation_of_state.cpp dumps/neighbours.cpp dumps/precision.cpp
  dumps/radial.cpp dumps/summation.cpp dumps/wall_rows.cpp
  inference/counts.cpp inference/evidence.cpp inference/fit.cpp inference/free_form.cpp
  inference/least_squares.cpp inference/moves.cpp inference/other_pressure.cpp
  inference/outliers.cpp inference/reading.cpp inference/search.cpp
  verdicts/continuity.cpp verdicts/density_faults.cpp verdicts/description.cpp verdicts/faults.cpp
  verdicts/force_faults.cpp verdicts/frame_traits.cpp verdicts/questions.cpp
  verdicts/radial_chart.cpp verdicts/record.cpp verdicts/slopes.cpp
  verdicts/density_column.cpp verdicts/force_column.cpp verdicts/validator.cpp)
target_include_directories(sphbench_verification SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
target_link_libraries(sphbench_verification PRIVATE Eigen3::Eigen)
# In an unoptimised build fmt 9 defines __OPTIMIZE__, after which Eigen's intrinsics do not compile.
set_source_files_properties(inference/least_squares.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(sphbench_verification PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(sphbench_verification PUBLIC sphbench_pass_checks sphbench_surface sphbench_io PRIVATE ${CMAKE_DL_LIBS})
sphbench_precompile(sphbench_verification <fmt/format.h>)
