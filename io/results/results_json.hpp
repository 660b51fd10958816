#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "io/results/results.hpp"

namespace sphbench {

/// A sweep of a thousand runs with their pictures takes about 300 MB.
inline constexpr std::size_t max_results_bytes = std::size_t{1} << 30;

/// The text of results.json. A number that is not finite becomes null.
std::string to_json(const Results& results);

/// Throws InputError, naming `source` and the key, for anything but a record that we can report.
Results results_from(const nlohmann::json& json, const std::string& source);

/// One run alone, as a checkpoint holds it.
std::string run_to_json(const RunRecord& run);
RunRecord run_from_json(const std::string& text, const std::string& source);

/// The file itself, or results.json if `path` is a folder.
std::filesystem::path results_file(const std::filesystem::path& path);
Results read_results(const std::filesystem::path& path);

}  // namespace sphbench
