#include "kernels/simd/isa_neon.hpp"

#include "kernels/simd/compile.hpp"

constinit const sphbench::simd::InstructionSet sphbench::simd::neon = compile<Neon>();
