#include "kernels/simd/isa_avx512.hpp"

#include "kernels/simd/compile.hpp"

constinit const sphbench::simd::InstructionSet sphbench::simd::avx512 = compile<Avx512>();
