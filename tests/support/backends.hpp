#pragma once

#include <gtest/gtest.h>

#include "kernels/backend.hpp"
#include "kernels/base/named.hpp"

namespace sphbench::test {

/// A test that runs on every back end of this processor.
class OnEachBackend : public testing::TestWithParam<std::string> {
 protected:
  static Backend backend() { return find_backend(GetParam()); }
};

inline std::string name_of_case(const testing::TestParamInfo<std::string>& info) {
  return info.param;
}

#define SPHBENCH_ON_EACH_BACKEND(suite)                                                       \
  INSTANTIATE_TEST_SUITE_P(Backend, suite, testing::ValuesIn(names_of(available_backends())), \
                           name_of_case)

}  // namespace sphbench::test
