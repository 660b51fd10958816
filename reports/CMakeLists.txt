find_path(GNUPLOT_IOSTREAM_INCLUDE_DIR gnuplot-iostream.h REQUIRED)

sphbench_library(reports
  chart_plot.cpp comparison_plots.cpp escape.cpp gallery.cpp gnuplot.cpp html.cpp junit.cpp plots.cpp
  ranking.cpp regression_plots.cpp regression_tables.cpp report.cpp reproduction_tables.cpp
  sweep_report.cpp table.cpp tables.cpp)
target_include_directories(sphbench_reports SYSTEM PRIVATE ${GNUPLOT_IOSTREAM_INCLUDE_DIR})
target_link_libraries(sphbench_reports PUBLIC sphbench_io PRIVATE Boost::filesystem Boost::iostreams)
sphbench_build_quickly(sphbench_reports)
