#pragma once

#include <string>

#include "solvers/setup/scene.hpp"

namespace sphbench {

/// Why several ranks cannot share this scene, or empty if they can.
std::string refusal_of_ranks(const Scene& scene);

/// The sentence for one thing that they cannot share, and why.
std::string needs_one_process(const Scene& scene, const std::string& what, const std::string& why);

}  // namespace sphbench
