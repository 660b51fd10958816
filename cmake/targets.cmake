# Nothing reads errno or traps after arithmetic, and ignoring both lets plain loops vectorise.
# Neither flag changes a result.
set(SPHBENCH_MATH_FLAGS -fno-math-errno -fno-trapping-math)

function(sphbench_configure target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion ${SPHBENCH_MATH_FLAGS}
    $<$<BOOL:${SPHBENCH_WERROR}>:-Werror>)
endfunction()

# The static library sphbench_<folder>.
function(sphbench_library folder)
  add_library(sphbench_${folder} STATIC ${ARGN})
  sphbench_configure(sphbench_${folder})
endfunction()
