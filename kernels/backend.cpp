#include "kernels/backend.hpp"

#include "kernels/base/named.hpp"
#include "kernels/simd/instruction_set.hpp"

namespace sphbench {

std::vector<Backend> available_backends() {
  std::vector<Backend> backends{{"reference", nullptr, true}, {"scalar"}};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    backends.push_back({"avx2", &simd::avx2});
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl")) {
      backends.push_back({"avx512", &simd::avx512});
    }
  }
#elif defined(__aarch64__)
  backends.push_back({"neon", &simd::neon});
#endif
  return backends;
}

Backend find_backend(std::string_view name) {
  std::vector<Backend> backends = available_backends();
  for (const Backend& backend : backends) {
    if (backend.name == name) return backend;
  }
  if (name == "auto") return backends.back();
  const bool known = name == "avx2" || name == "avx512" || name == "neon";
  throw InputError((known ? "this processor cannot run the back end '" : "unknown back end '") +
                   std::string(name) + "'; choose one of: " + comma_separated(names_of(backends)) +
                   ", auto");
}

}  // namespace sphbench
