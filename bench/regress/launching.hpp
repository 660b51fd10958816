#pragma once

// What timing and counting share in launching a Google Benchmark program.

#include <random>
#include <string>

namespace sphbench {

/// A regular expression that matches this name's characters.
inline std::string literal_pattern(const std::string& name) {
  std::string pattern;
  for (const char c : name) {
    // The closing brackets are plain by themselves, and libstdc++ refuses them escaped.
    if (std::string_view(".[\\()*+?{|^$").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  return pattern;
}

/// A variable of this length. The environment lies above the stack, so this moves the stack even
/// where nothing else does.
inline std::string stack_shift(std::size_t bytes) {
  return "SPHBENCH_STACK_SHIFT=" + std::string(bytes, '.');
}

inline std::string random_stack_shift() {
  // A page, within which the stack's place decides what it collides with in the cache.
  constexpr std::size_t max_stack_shift = 4096;
  static std::minstd_rand random{std::random_device()()};
  return stack_shift(random() % max_stack_shift);
}

}  // namespace sphbench
