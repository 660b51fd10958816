#pragma once

// A command that starts to fill a folder puts the folder's earlier results out of the way, so that
// an interruption leaves none beside files that they do not describe.

#include <array>
#include <filesystem>
#include <vector>

namespace sphbench {

inline constexpr std::array report_names{"junit.xml", "summary.md", "report.html"};

/// NAME.sphbench-old. The next output to NAME takes its permissions and removes it.
std::filesystem::path set_aside_name(const std::filesystem::path& output);

/// Moves the file's content to set_aside_name(). A link stays, and is emptied. Streams and absent
/// files are passed over.
void set_aside(const std::filesystem::path& output);

/// The names of our tables in OUT/tables, be they set aside or not.
std::vector<std::filesystem::path> table_files(const std::filesystem::path& out);

/// Sets aside all that is made from results.json.
void set_aside_reports(const std::filesystem::path& out);

/// The same, and results.json itself. Call it after the input has been accepted, just
/// before the first new file is written.
void set_aside_results(const std::filesystem::path& out);

}  // namespace sphbench
