#pragma once

#include <optional>

#include "kernels/base/field.hpp"

namespace sphbench::surface {

/// The spacing that the positions suggest, to within a quarter or so; nothing for a handful of
/// particles. It needs no radius, so it can tell that a given one is wrong.
std::optional<double> estimate_spacing(const VectorField<double>& position, int dim);

}  // namespace sphbench::surface
