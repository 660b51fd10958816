#pragma once

// Several ranks each write a part, with their share of the arrays that have a value for each
// particle. The checkpoint itself holds the rest, and names the folder of parts.

#include <filesystem>

#include "solvers/ranks/communicator.hpp"
#include "solvers/state/archive.hpp"

namespace sphbench {

/// The earlier checkpoint and its parts stay until all of this one is on the disk.
void write_checkpoint(const std::filesystem::path& path, Snapshot& snapshot, Communicator& ranks);

/// Each rank gets an equal, consecutive slice of those arrays, however many ranks wrote them. It
/// never holds more. Throws InputError on all ranks.
Snapshot read_checkpoint(const std::filesystem::path& path, Communicator& ranks);

}  // namespace sphbench
