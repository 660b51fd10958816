#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sphbench {

namespace simd {
struct InstructionSet;
}

/// One way to run the search and the passes.
struct Backend {
  std::string name;
  /// Null for the plain scalar loops.
  const simd::InstructionSet* simd = nullptr;
  bool double_precision = false;
};

/// The back ends that this processor runs, slowest first: `reference`, `scalar`, then SIMD.
std::vector<Backend> available_backends();

/// `auto` is the fastest. Throws InputError for an unknown name, or one that this processor lacks.
Backend find_backend(std::string_view name);

}  // namespace sphbench
