#pragma once

#include "verification/inference/evidence.hpp"

namespace sphbench {

/// A force has two or three components for each pressure, so it can be told whether any pressures
/// at all give it. If some do, by a symmetric or a product form with the radial function and scale
/// of `formula`, returns how far they are from the file's, relative to the root mean square.
std::optional<double> find_other_pressure(const Evidence& evidence, const Formula& formula);

}  // namespace sphbench
