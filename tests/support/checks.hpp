#pragma once

#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench::test {

inline std::vector<std::string> failed(const std::vector<Check>& checks) {
  std::vector<std::string> names;
  for (const Check& check : checks) {
    if (!check.passed()) names.push_back(check.name);
  }
  return names;
}

/// Those that would fail a run: known failures within their bounds are left out.
inline std::vector<std::string> failed_beyond_the_known(std::vector<Check> checks) {
  std::erase_if(checks, [](const Check& check) { return check.fails_as_known(); });
  return failed(checks);
}

}  // namespace sphbench::test
