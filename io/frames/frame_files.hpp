#pragma once

// Frames by their names.

#include <filesystem>
#include <string>
#include <vector>

#include "io/particles/contents.hpp"

namespace sphbench {

/// The order of the numbers in the names: f9 before f10, and t0.25 before t0.5.
std::vector<std::size_t> natural_order(const std::vector<std::string>& names);

/// Without its numbers, and the marks around them: "fluid" for "fluid_0012".
std::string series_name(std::string_view name);

/// The particle files of a folder, or of its subfolder `frames` if it has one. Each series of names
/// is a set. Throws DataError if there is none.
Contents contents_of_folder(std::filesystem::path folder);

}  // namespace sphbench
