#pragma once

namespace sphbench {

/// What a user may give for a number, both ends included.
struct NumberRange {
  double low, high;
};

}  // namespace sphbench
