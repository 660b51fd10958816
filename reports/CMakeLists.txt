find_path(GNUPLOT_IOSTREAM_INCLUDE_DIR gnuplot-iostream.h REQUIRED)

# The page's style and scripts are built in. The scripts are one module, in this order.
file(READ page/page.css page_style)
foreach(name inflate.js contents.js player.js)
  file(READ page/${name} text)
  string(APPEND page_script "${text}\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${name} page/page.css)
endforeach()
configure_file(page/assets.cpp.in assets.cpp @ONLY)

sphbench_sources(sources)
sphbench_library(reports ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp ${sources})
target_include_directories(sphbench_reports SYSTEM PRIVATE ${GNUPLOT_IOSTREAM_INCLUDE_DIR})
target_link_libraries(sphbench_reports PUBLIC sphbench_io PRIVATE Boost::filesystem Boost::iostreams)
sphbench_build_quickly(sphbench_reports)
