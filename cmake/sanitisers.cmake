if(NOT SPHBENCH_SANITISE)
  return()
endif()
# Optimising instrumented code is slow, so only the folders that loop over pairs get it.
set(hot_targets sphbench_kernels sphbench_solvers sphbench_surface sphbench_pass_checks)
list(JOIN hot_targets $<SEMICOLON> hot_targets)
add_compile_options($<IF:$<IN_LIST:$<TARGET_PROPERTY:NAME>,${hot_targets}>,-O1,-O0> -g1
  -fsanitize=${SPHBENCH_SANITISE})
# UBSan's messages would double the program's size. ASan prints the trap's stack and line instead.
add_compile_options(-fsanitize-trap=all)
add_link_options(-fsanitize=${SPHBENCH_SANITISE} -fsanitize-trap=all)
# An index past a vector's size but within its capacity is no fault to ASan.
add_compile_definitions(_GLIBCXX_ASSERTIONS SPHBENCH_SANITISED)
