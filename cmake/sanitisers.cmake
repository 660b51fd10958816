if(NOT SPHBENCH_SANITISE)
  return()
endif()
# Optimising instrumented code is slow, so only the folders that loop over pairs get it.
set(holds_loops $<IN_LIST:$<TARGET_PROPERTY:NAME>,sphbench_kernels$<SEMICOLON>sphbench_solvers$<SEMICOLON>sphbench_surface>)
add_compile_options($<IF:${holds_loops},-O1,-O0> -g1 -fsanitize=${SPHBENCH_SANITISE} -fno-sanitize-recover=all)
add_link_options(-fsanitize=${SPHBENCH_SANITISE})
# An index past a vector's size but within its capacity is no fault to ASan.
add_compile_definitions(_GLIBCXX_ASSERTIONS SPHBENCH_SANITISED)
