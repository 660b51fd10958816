#pragma once

#include "api/options/given_options.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {

/// Throws InputError for a name that is in neither list. A switch that is "off" is left out.
GivenOptions known_options(Options options, std::vector<std::string> names,
                           const std::vector<std::string>& switches = {});

}  // namespace sphbench::api
