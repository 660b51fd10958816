#pragma once

// Options that several commands share, and how a command ends.

#include <filesystem>

#include "api/options/particle_options.hpp"
#include "cli/command.hpp"
#include "io/results/results.hpp"
#include "kernels/backend.hpp"
#include "kernels/conventions.hpp"
#include "solvers/options/settings.hpp"

namespace sphbench {

inline constexpr const char* default_out_folder = "sphbench-out";

/// --out, --backend, --threads and --quiet.
OptionGroup general_options(const Option& out, const std::string& backend_help,
                            const std::string& default_threads = "all cores");
Option out_folder_option();
Option verbose_option();
OptionGroup convention_options();
Option pressure_solve_option();
Option columns_option();
/// --frame, with the command's default.
Option frame_option(const std::string& otherwise = "the last");
Option set_option();

/// Created, and proved writable with the reports in it.
std::filesystem::path out_folder_from(const Arguments& arguments);

/// Those that --backend lists, or else all.
std::vector<Backend> backends_from(const Arguments& arguments);
/// Those that --solver lists, or else all that --pressure-solve applies to.
std::vector<SolverSettings> solvers_from(const Arguments& arguments);

/// One line on standard error. The work goes on if nobody reads it.
void print_message(const std::string& line);
/// Prints the warning and keeps it in the record.
void warn(Results& results, const std::string& warning);
void warn(Results& results, const std::vector<std::string>& warnings);

/// How much a command prints as it ends. Only the record of `verify` has a brief form.
enum class Detail { problems, brief, everything };

/// By --quiet and --verbose.
Detail detail_from(const Arguments& arguments);
/// Writes the four report files and prints the verdict, after the tables if `print_tables`.
ExitCode finish(const Results& results, const std::filesystem::path& out, bool print_tables);
ExitCode finish(const Results& results, const std::filesystem::path& out, Detail detail);

}  // namespace sphbench
