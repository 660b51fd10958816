#pragma once

// Options that several commands share, and how a command ends.

#include <filesystem>

#include "cli/command.hpp"
#include "io/results/results.hpp"
#include "kernels/backend.hpp"
#include "kernels/conventions.hpp"
#include "solvers/options/settings.hpp"

namespace sphbench {

/// A micrometre to ten kilometres: within this, squared kernel gradients stay finite in float.
inline constexpr NumberRange radius_range{1e-6, 1e4};
inline constexpr const char* default_out_folder = "sphbench-out";
inline constexpr NumberRange particles_range{1, 1e18};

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

int threads_from(const Arguments& arguments, int otherwise);
int threads_from(const Arguments& arguments);
/// Created, and proved writable with the reports in it.
std::filesystem::path out_folder_from(const Arguments& arguments);
int dim_from(const Arguments& arguments);
/// --radius, which is required, and the other options of convention_options().
Conventions conventions_from(const Arguments& arguments);
/// Applies --support, --rest-density, --mass and --kernel.
void apply_conventions(const Arguments& arguments, Conventions& conventions);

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
