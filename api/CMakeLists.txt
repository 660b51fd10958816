# Reads options that are given as text. It knows nothing of the public header.
sphbench_sources(sources options/*.cpp)
sphbench_library(option_readers ${sources})
sphbench_build_quickly(sphbench_option_readers)
target_link_libraries(sphbench_option_readers PUBLIC sphbench_verification)

sphbench_sources(sources EXCEPT ^options/)
add_library(sphbench_api_objects OBJECT ${sources})
sphbench_configure(sphbench_api_objects)
sphbench_build_quickly(sphbench_api_objects)
target_include_directories(sphbench_api_objects PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(sphbench_api_objects PRIVATE sphbench_option_readers)

include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:--exclude-libs,ALL SPHBENCH_CAN_EXCLUDE_LIBS)

# Puts the whole library into a shared object, which exports only the API.
function(sphbench_link_api target)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:sphbench_api_objects>)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE sphbench_option_readers)
  # Our own archives are hidden already. This hides other people's, where the linker can.
  if(SPHBENCH_CAN_EXCLUDE_LIBS AND NOT SPHBENCH_POSIX)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
  endif()
endfunction()

# Shared, so that its users need none of our dependencies' headers or archives.
add_library(sphbench_api SHARED)
add_library(sphbench::sphbench ALIAS sphbench_api)
sphbench_link_api(sphbench_api)
target_compile_features(sphbench_api INTERFACE cxx_std_17)
set_target_properties(sphbench_api PROPERTIES
  OUTPUT_NAME sphbench EXPORT_NAME sphbench VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# This check compares types by address. The library's copies are hidden, so it would take any
# function that a caller passes for one of another type.
if(SPHBENCH_SANITISE MATCHES undefined AND CMAKE_CXX_COMPILER_ID MATCHES Clang)
  target_compile_options(sphbench_api_objects PRIVATE -fno-sanitize=function)
endif()
