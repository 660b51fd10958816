#pragma once

#include <vector>

#include "verification/scenes/builtin_scene.hpp"

namespace sphbench {

/// `levels` spacings, each about 1.4 times finer than the last. The second is the scene's own, or
/// the first if that is already coarse. A `dim` of 0 is the file's own.
std::vector<double> spacing_ladder(const BuiltinScene& scene, std::size_t levels, int dim);

}  // namespace sphbench
