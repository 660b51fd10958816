#pragma once

#include <filesystem>
#include <vector>

namespace sphbench {

/// The particle files of a folder, or of its subfolder `frames` if it has one, in the order of the
/// numbers in their names.
std::vector<std::filesystem::path> frame_files(std::filesystem::path folder);

}  // namespace sphbench
