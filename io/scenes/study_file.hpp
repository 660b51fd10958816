#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace sphbench {

/// Values by option name, as the command line would give them. A sweep takes every combination.
using OptionGrid = std::map<std::string, std::vector<std::string>>;

struct Study {
  static constexpr int format = 1;
  /// A built-in name, or a path that holds from the working directory.
  std::string scene;
  std::vector<OptionGrid> grids;
};

/// Empty for a JSON file without a "scene", which is a scene file itself. Throws InputError, also
/// for a key that is not among `options`.
std::optional<Study> read_study(const std::filesystem::path& path,
                                const std::vector<std::string>& options);

}  // namespace sphbench
