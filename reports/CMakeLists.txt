find_path(GNUPLOT_IOSTREAM_INCLUDE_DIR gnuplot-iostream.h REQUIRED)

sphbench_sources(sources)
sphbench_library(reports ${sources})
target_include_directories(sphbench_reports SYSTEM PRIVATE ${GNUPLOT_IOSTREAM_INCLUDE_DIR})
target_link_libraries(sphbench_reports PUBLIC sphbench_io PRIVATE Boost::filesystem Boost::iostreams)
sphbench_build_quickly(sphbench_reports)
