#include "kernels/simd/isa_avx2.hpp"

#include "kernels/simd/compile.hpp"

constinit const sphbench::simd::InstructionSet sphbench::simd::avx2 = compile<Avx2>();
