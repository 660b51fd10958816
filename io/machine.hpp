#pragma once

#include <string>

#include "io/results.hpp"

namespace sphbench {

/// This computer and this build.
Machine describe_machine();

/// An empty record for `command`, with the machine and the date filled in.
Results start_results(const std::string& command);

}  // namespace sphbench
