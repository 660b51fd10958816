#pragma once

// The public forms of the result record.

#include "io/results/results.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {

RunResult result_of(const RunRecord& run);
Report report_of(const Comparison& comparison, const std::vector<sphbench::Finding>& findings = {});
Inferred inferred_of(const sphbench::Inferred& inferred);

}  // namespace sphbench::api
