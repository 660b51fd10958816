#include "cli/options/common.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/options/table_flags.hpp"
#include "io/outputs/earlier_results.hpp"
#include "io/outputs/output_file.hpp"
#include "kernels/threads/team.hpp"
#include "reports/brief.hpp"
#include "reports/escape.hpp"
#include "reports/problems.hpp"
#include "reports/report.hpp"
#include "reports/tables.hpp"
#include "solvers/schemes/solver_table.hpp"

namespace sphbench {
namespace {

void print_warning(const std::string& warning) {
  print_message("warning: " + warning);
}

const OptionRow& pressure_solve_row() {
  return find_named(option_table(), "pressure-solve", "option");
}

}  // namespace

OptionGroup general_options(const Option& out, const std::string& backend_help,
                            const std::string& default_threads) {
  return {"General",
          {out,
           {"backend", "NAME",
            comma_separated(names_of(available_backends())) + " or auto; " + backend_help},
           {"threads", "N",
            "threads to use (default: " + default_threads + "); results do not depend on it"},
           {"quiet", "", "print only warnings and failures"},
           {"help", "", "print this help"}}};
}

Option out_folder_option() {
  return {"out", "DIR",
          "where results.json, report.html, summary.md and junit.xml go (default: sphbench-out)"};
}

Option verbose_option() {
  return {"verbose", "", "print every check, timing and run, in place of verify's summary"};
}

Option pressure_solve_option() {
  return option_of(pressure_solve_row());
}

Option columns_option() {
  return {"columns", "LIST",
          "for labels that are not recognised, as x=PosA,y=PosB,pressure=P; for a file without "
          "labels, as x,y,z,_,pressure"};
}

Option frame_option(const std::string& otherwise) {
  return {"frame", "N", "which frame: a number from 0, first or last (default: " + otherwise + ")"};
}

Option set_option() {
  return {"set", "NAME", "which particle set (default: the one named like a fluid)"};
}

OptionGroup convention_options() {
  return {"Particles",
          {{"radius", "R", "particle radius in metres; the spacing d is 2 R"},
           {"support", "H",
            "radius at which the kernel ends, in metres (default: 2 d, or the scene's own)"},
           {"rest-density", "RHO", "rest density in kg/m^3 (default: 1000)"},
           {"mass", "M", "mass of one particle in kg (default: rest density x d^dim)"},
           {"kernel", "NAME", comma_separated(names_of(kernel_names)) + " (default: cubic)"},
           {"dim", "N", "2 or 3 (default: 3, or the scene's own)"}}};
}

std::filesystem::path out_folder_from(const Arguments& arguments) {
  std::filesystem::path folder = arguments.text("out").value_or(default_out_folder);
  prepare_folder(folder);
  const auto prepare = [&](const char* name) {
    require_writable(folder / name);
    keep_messages_out_of(destination_of(folder / name));
  };
  prepare("results.json");
  std::for_each(report_names.begin(), report_names.end(), prepare);
  return folder;
}

std::vector<Backend> backends_from(const Arguments& arguments) {
  if (!arguments.has("backend")) return available_backends();
  std::vector<Backend> backends;
  for (const std::string& name : arguments.list("backend")) {
    const Backend backend = find_backend(name);
    const auto is_same = [&](const Backend& other) { return other.name == backend.name; };
    if (std::none_of(backends.begin(), backends.end(), is_same)) backends.push_back(backend);
  }
  return backends;
}

std::vector<SolverSettings> solvers_from(const Arguments& arguments) {
  const OptionRow& row = pressure_solve_row();
  std::vector<GivenFlag> flags;
  if (const OptionValue value = value_from(arguments, row)) flags.push_back({&row, value});
  std::vector<std::string> names = arguments.list("solver");
  for (const SolverEntry& entry : solver_table()) {
    if (!arguments.has("solver") && (flags.empty() || row.flag_is_for(entry, flags[0].value))) {
      names.emplace_back(entry.name);
    }
  }
  std::vector<SolverSettings> solvers(names.size());
  Scene unused;
  for (std::size_t k = 0; k < names.size(); ++k) {
    solvers[k].solver = find_solver(names[k]).name;
    apply_flags(flags, unused, solvers[k]);
  }
  return solvers;
}

void print_message(const std::string& line) {
  std::fputs((printable(line) + '\n').c_str(), stderr);
}

void warn(Results& results, const std::string& warning) {
  print_warning(warning);
  results.warnings.push_back(warning);
}

void warn(Results& results, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) warn(results, warning);
}

Detail detail_from(const Arguments& arguments) {
  if (arguments.has("quiet") && arguments.has("verbose"))
    throw InputError("--quiet and --verbose exclude each other");
  if (arguments.has("quiet")) return Detail::problems;
  return arguments.has("verbose") ? Detail::everything : Detail::brief;
}

ExitCode finish(const Results& results, const std::filesystem::path& out, bool print_tables) {
  return finish(results, out, print_tables ? Detail::everything : Detail::problems);
}

ExitCode finish(const Results& results, const std::filesystem::path& out, Detail detail) {
  const bool print_tables = detail != Detail::problems;
  const TerminalText text =
      detail == Detail::brief && results.command == "verify"
          ? brief_report(results)
          : TerminalText{print_tables ? text_report(results) : "", problem_lines(results)};
  // Unlike fmt::print this does not throw, so the files are written even if the reader has gone, as
  // after `| head`. The failure stays on the stream, where main() finds it.
  std::fputs(text.tables.c_str(), stdout);
  std::fflush(stdout);
  for (const std::string& line : text.problems) print_message(line);
  for (const std::string& warning : write_reports(results, out)) print_warning(warning);
  const Verdict verdict = verdict_of(results);
  if (print_tables) {
    fmt::print(
        "{}Report: {}\n",
        verdict.checks > 0 || verdict.broken || results.sweep || !results.reproductions.empty()
            ? verdict_line(results) + ". "
            : "",
        printable((out / "report.html").string()));
  }
  if (verdict.broken) return ExitCode::could_not_work;
  if (verdict.failed > 0) return ExitCode::failed;
  return verdict.undecided > 0 ? ExitCode::undecided : ExitCode::passed;
}

}  // namespace sphbench
