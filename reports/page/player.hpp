#pragma once

#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

/// The runs' animations side by side under one slider, for player.js. Empty if none has a picture.
std::string player_html(const std::vector<const RunRecord*>& runs);

/// The ray-cast surfaces: every view of each run, or only the last.
std::string surfaces_html(const std::vector<const RunRecord*>& runs, bool every_view);
/// Whether a page stays small with every view of these runs.
bool has_room_for_every_view(const std::vector<RunRecord>& runs);

}  // namespace sphbench
