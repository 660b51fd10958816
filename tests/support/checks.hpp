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

}  // namespace sphbench::test
