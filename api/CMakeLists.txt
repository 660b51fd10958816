# Shared, so that its users need none of our dependencies' headers or archives.
add_library(sphbench_api SHARED api.cpp)
add_library(sphbench::sphbench ALIAS sphbench_api)
sphbench_configure(sphbench_api)
target_compile_features(sphbench_api INTERFACE cxx_std_17)
target_include_directories(sphbench_api PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(sphbench_api PRIVATE sphbench_verification)
target_link_options(sphbench_api PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(sphbench_api PROPERTIES
  OUTPUT_NAME sphbench EXPORT_NAME sphbench VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
