# By its header: Debian 12's CMake package for xsimd links a library that it does not install.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)

# Version 8 brought batch<T, Architecture>, and 8.1 is the oldest that has been tried.
set(xsimd_needed 8.1)
set(xsimd_found "of no known version")
set(xsimd_config ${XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp)
if(EXISTS "${xsimd_config}")
  file(READ "${xsimd_config}" xsimd_text)
  if(xsimd_text MATCHES "XSIMD_VERSION_MAJOR +([0-9]+).*XSIMD_VERSION_MINOR +([0-9]+)")
    set(xsimd_found ${CMAKE_MATCH_1}.${CMAKE_MATCH_2})
  endif()
endif()
if(NOT xsimd_found VERSION_GREATER_EQUAL xsimd_needed)
  message(FATAL_ERROR "sphbench needs xsimd ${xsimd_needed} or later, but the one in "
    "${XSIMD_INCLUDE_DIR} is ${xsimd_found}. Name another with -DXSIMD_INCLUDE_DIR=FOLDER.")
endif()
