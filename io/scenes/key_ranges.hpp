#pragma once

#include "kernels/base/number_range.hpp"

namespace sphbench {

// What a scene file's sizes, times and rates may be. Beyond these a unit has slipped.
inline constexpr NumberRange positive{1e-9, 1e9}, not_negative{0, 1e9}, densities{1e-3, 1e6};

}  // namespace sphbench
