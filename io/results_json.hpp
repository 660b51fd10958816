#pragma once

#include <string>

#include "io/results.hpp"

namespace sphbench {

/// The text of results.json. A number that is not finite becomes null.
std::string to_json(const Results& results);

}  // namespace sphbench
