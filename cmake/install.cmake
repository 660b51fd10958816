# What is installed, and the Debian package of it.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sphbench)
install(TARGETS sphbench_api EXPORT sphbench)
install(EXPORT sphbench NAMESPACE sphbench:: FILE sphbench-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(sphbench-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/sphbench-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)

if(SPHBENCH_PROGRAM)
  install(TARGETS sphbench)
endif()
if(TARGET sphbench_manual)
  install(FILES ${PROJECT_BINARY_DIR}/cli/sphbench.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/cli/sphbench.bash RENAME sphbench
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sphbench authors")
set(CPACK_PACKAGE_DESCRIPTION "Runs, checks and times SPH fluid solvers, and judges other people's.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# Libraries are found from the binaries. Reports run gnuplot, and `regress --git` builds a tree.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, git, make, openmpi-bin, valgrind")
include(CPack)
