#pragma once

#include <filesystem>

#include "bench/suite.hpp"

namespace sphbench {

/// Builds of different releases talk to each other in it. docs/regression-ci.md states it.
inline constexpr int timing_protocol = 1;

/// Answers each line of standard input with a line of JSON, until the input ends. A process that
/// stays can take turns with another every few milliseconds, where a launch takes tens or hundreds.
void serve_timings(const SuiteRequest& request, const std::filesystem::path& states);

}  // namespace sphbench
