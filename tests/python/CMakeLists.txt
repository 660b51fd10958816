get_target_property(python sphbench_python INTERPRETER)
foreach(part frames golden_and_passes manual scenes threads)
  add_test(NAME Python.${part} COMMAND ${python} -B -m pytest --quiet -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/test_${part}.py)
  set_tests_properties(Python.${part} PROPERTIES TIMEOUT 600
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;SPHBENCH_PROGRAM=$<TARGET_FILE:sphbench>")
endforeach()
