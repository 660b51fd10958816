#pragma once

// Besides its arithmetic, a pass states what it writes, in `result()`, and which of its arguments
// it reads at neighbours, in `neighbour_fields()`.

#include <tuple>

#include "kernels/base/field.hpp"

namespace sphbench {

/// `values` is a Real* or Vectors<Real>. Golden cases record it under `stage`.
template <class Values>
struct PassResult {
  const char* stage;
  Values values;
};
template <class Values>
PassResult(const char*, Values) -> PassResult<Values>;

}  // namespace sphbench
