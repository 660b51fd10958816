#pragma once

// A checkpoint is a NumPy .npz archive with one flat array for each entry; see docs/checkpoints.md.

#include <filesystem>
#include <string_view>

#include "solvers/state/archive.hpp"

namespace sphbench {

inline constexpr int checkpoint_format = 1;
inline constexpr const char* checkpoint_name = "checkpoint.npz";

/// The earlier file stays until this one is whole and on the disk.
void write_checkpoint(const std::filesystem::path& path, const Snapshot& snapshot);

/// Both throw InputError for a file that is damaged, of a later format, or no checkpoint.
Snapshot read_checkpoint(const std::filesystem::path& path);
Snapshot parse_checkpoint(std::string_view bytes, const std::string& source);

}  // namespace sphbench
