#pragma once

#include <string>

#include "io/results/results.hpp"

namespace sphbench {

/// This computer and this build.
Machine describe_machine();

/// The compiler and the architecture. With the back end, they decide how sums are rounded.
std::string arithmetic_of(const Machine& machine);

/// What must agree for times to be set side by side: processor, cores, compiler and its flags.
std::string kind_of(const Machine& machine);

/// An empty record for `command`, with the machine and the date filled in.
Results start_results(const std::string& command);

}  // namespace sphbench
