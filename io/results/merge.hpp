#pragma once

#include <filesystem>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

/// Where a sweep keeps each run as it ends.
inline std::filesystem::path runs_folder(const std::filesystem::path& out) {
  return out / "runs";
}

/// The record that a sweep writes as it starts, with its plan and no run.
inline std::filesystem::path plan_file(const std::filesystem::path& out) {
  return out / "sweep-plan.json";
}

/// A results file, a folder that holds one, or the folder of a sweep that has stored runs since
/// it last wrote one.
std::vector<Results> read_parts(const std::filesystem::path& path);

/// One record with everything in the parts. A sweep's runs stand once each, in its order. Throws
/// InputError for parts that cannot share a report.
Results merge(std::vector<Results> parts);

}  // namespace sphbench
