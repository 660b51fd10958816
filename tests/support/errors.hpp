#pragma once

#include <gmock/gmock.h>

#include <string>

#include "kernels/base/errors.hpp"

namespace sphbench::test {

using testing::HasSubstr;

/// The message of the Error that `action` throws.
template <class Error = InputError, class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

}  // namespace sphbench::test
