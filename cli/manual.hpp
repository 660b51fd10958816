#pragma once

// Both come from the commands' own definitions.

#include <span>

#include "cli/command.hpp"

namespace sphbench {

inline constexpr const char* exit_codes =
    "0 passed, 1 a check failed or a run blew up, 2 bad usage or input,\n"
    "3 too noisy to decide, 4 the work could not be done.\n";

std::string man_page(std::span<const Command> commands);
std::string bash_completion(std::span<const Command> commands);

}  // namespace sphbench
