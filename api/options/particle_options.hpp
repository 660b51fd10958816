#pragma once

// The options that say what a particle is, and how many threads work on them.

#include "api/options/given_options.hpp"
#include "kernels/conventions.hpp"

namespace sphbench {

/// A micrometre to ten kilometres: within this, squared kernel gradients stay finite in float.
inline constexpr NumberRange radius_range{1e-6, 1e4};
inline constexpr NumberRange particles_range{1, 1e18};

int threads_from(const GivenOptions& given, int otherwise);
int threads_from(const GivenOptions& given);
int dim_from(const GivenOptions& given);
/// From radius, which is required, dim and the options below.
Conventions conventions_from(const GivenOptions& given);
/// Applies support, rest-density, mass and kernel.
void apply_conventions(const GivenOptions& given, Conventions& c);

}  // namespace sphbench
