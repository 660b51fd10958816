#pragma once

#include <string>

#include "io/results/results.hpp"

namespace sphbench {

/// The time integral of a series whose every sample is the mean since the one before. NaN if the
/// samples end before `to`.
double impulse_of(const Series& series, const std::string& name, double from, double to);

}  // namespace sphbench
