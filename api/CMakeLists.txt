# Shared, so that its users need none of our dependencies' headers or archives.
add_library(sphbench_api SHARED api.cpp)
add_library(sphbench::sphbench ALIAS sphbench_api)
sphbench_configure(sphbench_api)
target_compile_features(sphbench_api INTERFACE cxx_std_17)
target_include_directories(sphbench_api PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(sphbench_api PRIVATE sphbench_verification)
# Our own archives are hidden already. This hides other people's, where the linker can.
include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:--exclude-libs,ALL SPHBENCH_CAN_EXCLUDE_LIBS)
if(SPHBENCH_CAN_EXCLUDE_LIBS AND NOT SPHBENCH_POSIX)
  target_link_options(sphbench_api PRIVATE LINKER:--exclude-libs,ALL)
endif()
set_target_properties(sphbench_api PROPERTIES
  OUTPUT_NAME sphbench EXPORT_NAME sphbench VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
