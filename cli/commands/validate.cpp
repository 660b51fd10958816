#include "verification/ports/validate.hpp"

#include <fmt/format.h>

#include "bench/suite.hpp"
#include "cli/options/claims.hpp"
#include "cli/options/common.hpp"
#include "cli/options/run_options.hpp"
#include "io/particles/particle_source.hpp"
#include "io/system/machine.hpp"
#include "os/os.hpp"
#include "verification/ports/differences.hpp"
#include "verification/ports/library.hpp"

namespace sphbench {
namespace {

Columns columns_from(const Arguments& arguments, const std::vector<Quantity>& wanted,
                     const std::vector<std::string>& given) {
  Columns columns(wanted, given);
  if (!arguments.has("radius") && !arguments.has("scene")) columns.allow_any_units();
  return columns;
}

ParticleSource open_particles(const std::string& file, const Columns& columns, const SetChoice& set,
                              Results& results) {
  return {file, columns, set, [&results](const std::string& note) {
            if (std::count(results.warnings.begin(), results.warnings.end(), note) == 0) {
              warn(results, note);
            }
          }};
}

/// Walls that stand still are often stored once.
VectorField<double> walls_from(const Arguments& arguments, FrameChoice frame, Results& results) {
  const std::string file = arguments.text("boundary").value_or(arguments.operands()[0]);
  std::vector<std::string> sets = arguments.list("boundary-set");
  if (sets.empty()) sets.emplace_back();
  VectorField<double> walls;
  for (const std::string& set : sets) {
    const ParticleSource source =
        open_particles(file, columns_from(arguments, {}, {}), {set}, results);
    if (set.empty() && source.set_names().size() > 1) {
      throw InputError(file + " holds several particle sets; name the walls with --boundary-set");
    }
    const VectorField<double> position =
        source.read(source.frame_count() == 1 ? 0 : source.choose(frame)).position();
    for (std::size_t i = 0; i < position.size(); ++i) walls.push_back(position[i]);
  }
  return walls;
}

DumpRequest request_with_scene(const Arguments& arguments, Results& results) {
  arguments.refuse_both("scene", "boundary");
  arguments.refuse_both("scene", "boundary-set");
  const auto name = arguments.text("scene");
  if (!name) return dump_request_from(arguments, nullptr);
  std::vector<std::string> warnings;
  const Scene scene = scene_from(arguments, *name, warnings);
  warn(results, warnings);
  return dump_request_from(arguments, &scene);
}

std::string line_on_missing_fields(const ParticleTable& table) {
  std::vector<std::string> missing;
  if (!table.has(Quantity::neighbours)) missing.emplace_back("neighbours");
  if (!table.has(Quantity::density)) missing.emplace_back("density");
  if (!table.has_any(Quantity::pressure_ax) &&
      !(table.has_any(Quantity::ax) && table.has(Quantity::pressure))) {
    missing.emplace_back("pressure_ax to pressure_az");
  }
  if (missing.empty()) return "";
  return fmt::format("Not in the file, so not judged: {} (--columns maps other names)\n",
                     comma_separated(missing));
}

ExitCode validate_dump(const Arguments& arguments) {
  arguments.refuse({"timeout", "seed", "backend"}, "does not apply to a file");
  const std::string& file = arguments.operands()[0];
  Results results = start_results("validate");
  DumpRequest request = request_with_scene(arguments, results);
  const std::vector<std::string> given = arguments.list("columns", true);
  const SetChoice set{arguments.text("set").value_or("")};
  const bool has_next = arguments.operands().size() > 1;
  const bool next_is_within = has_next && arguments.operands()[1] == file;
  const Columns columns = columns_from(arguments, validated_quantities(), given);
  const ParticleSource source = open_particles(file, columns, set, results);
  FrameChoice frame = frame_choice(arguments.text("frame"));
  if (next_is_within && !frame && source.frame_count() > 1) {
    frame = -2;
    warn(results, fmt::format("{} holds {} frames; taking the last two. --frame chooses the first "
                              "of another pair",
                              file, source.frame_count()));
  }
  if (source.frame_count() > 1) frame = static_cast<std::ptrdiff_t>(source.choose(frame));
  if (arguments.has("boundary") || arguments.has("boundary-set")) {
    request.walls = walls_from(arguments, frame, results);
  }
  try {
    const ParticleTable table = source.read_chosen(frame);
    std::optional<ParticleTable> next;
    if (has_next) {
      next = next_is_within && source.frame_count() > 1
                 ? source.read_chosen(frame.value_or(0) + 1)
                 : open_particles(arguments.operands()[1], columns, set, results).read_chosen({});
      request.next_frame = &*next;
    }
    warn(results, doubts_about_frame(table, request));
    const Validation validation = validate(table, request);
    results.comparisons = {validation.comparison};
    results.findings = validation.findings;
    results.inferred = validation.inferred;
    if (verdict_of(results).passed()) {
      results.inferred->command = holding_command(arguments, validation.inferred.flags);
    }
    warn(results, validation.warnings);
    if (!arguments.has("quiet"))
      fmt::print("Tolerances are for {}\n{}\n", validation.precision,
                 line_on_missing_fields(table));
  } catch (const DataError& error) {
    // Bad positions or ids are bad input, and throw again.
    open_particles(file, columns_from(arguments, {}, given), set, results).read_chosen(frame);
    results.comparisons.push_back({file});
    refuse(results.comparisons.back(), error.what());
  }
  return finish(results, out_folder_from(arguments), !arguments.has("quiet"));
}

ExitCode validate_library(const Arguments& arguments) {
  arguments.refuse({"radius",    "support",         "mass",       "rest-density", "scene",
                    "boundary",  "skip-near-walls", "lag",        "dt",           "float",
                    "columns",   "frame",           "set",        "boundary-set", "gradient-kernel",
                    "cutoff",    "density-form",    "force-form", "period",       "no-other-walls",
                    "wall-mass", "wall-pressure",   "fluid-type", "force-per",    "gravity"},
                   "does not apply to --port");
  LibraryRequest request{arguments.text("port").value_or(""),
                         std::filesystem::canonical(os::this_program())};
  request.kernel =
      find_named(kernel_names, arguments.text("kernel").value_or("cubic"), "kernel").value;
  request.dim = dim_from(arguments);
  request.seed = arguments.count("seed", {0, 1e15}).value_or(request.seed);
  request.timed_particles =
      arguments.count("particles", {8, 1e7}).value_or(request.timed_particles);
  request.timeout_seconds =
      arguments.number("timeout", {0.1, 1e6}).value_or(request.timeout_seconds);
  SuiteRequest ours{
      backends_from(arguments), {}, {request.timed_particles}, {}, threads_from(arguments, 1)};

  const LibraryReport report = check_library(request);
  Results results = start_results("validate");
  results.seed = request.seed;
  results.comparisons = {report.comparison};
  results.findings = report.findings;
  if (!report.not_implemented.empty()) {
    warn(results, "not implemented: " + comma_separated(report.not_implemented));
  }
  if (!report.timings.empty()) {
    std::string passes = "neighbours";
    for (Timing timing : report.timings) {
      passes += '|' + timing.subject;
      timing.threads = ours.threads;
      results.timings.push_back(timing);
    }
    ours.benchmark_flags = {"--benchmark_filter=^pass/(" + passes + ")/"};
    ours.min_time = 0.03;
    for (const Timing& timing : run_suite(ours)) results.timings.push_back(timing);
    warn(results,
         "each of the port's times includes its own neighbour search; ours is the row "
         "`neighbours`, in 3D with the cubic spline");
  }
  const ExitCode code = finish(results, out_folder_from(arguments), !arguments.has("quiet"));
  return report.broke ? ExitCode::could_not_work : code;
}

ExitCode validate_either(const Arguments& arguments) {
  if (arguments.has("port") != arguments.operands().empty()) {
    throw InputError("give either FILE or --port LIB.so");
  }
  return arguments.has("port") ? validate_library(arguments) : validate_dump(arguments);
}

}  // namespace

Command validate_command() {
  return {
      "validate",
      "Check a frame or library of your own SPH code, and name the cause of a fault",
      "Infers the kernel, the mass and the formulas from the density, neighbours and "
      "pressure_ax..az\nthat FILE holds, and judges them. It needs no flag. NEXT, the frame one "
      "step later,\nlets an integrated density be judged; for a file of many frames, give its name "
      "twice.\n"
      "With --port, checks and times a library that implements include/sphbench/port.h.\n\n"
      "Example: sphbench validate frame.csv",
      {{"[FILE]", "[NEXT]"},
       {claim_options(),
        {"How to read a file",
         {columns_option(),
          frame_option(),
          set_option(),
          {"scene", "SCENE",
           "takes the walls and the conventions from a built-in scene or a scene file"},
          {"boundary", "FILE", "wall particles that are not in FILE"},
          {"boundary-set", "LIST", "the particle sets of FILE, or of --boundary, that are walls"},
          {"fluid-type", "LIST", "the fluid's values in the column type; the rest are walls"},
          {"skip-near-walls", "", "judge only particles out of the walls' reach"},
          {"force-per", "NAME", "mass (default: an acceleration), volume or particle"},
          {"gravity", "X,Y,Z", "a constant that the force includes"},
          {"dt", "S", "the port's time step, to express a lag in steps, and from FILE to NEXT"},
          {"lag", "S", "the fields belong to the positions of S seconds earlier"},
          {"float", "", "allow for float arithmetic, even if the numbers look like doubles"}}},
        {"For a library, with --kernel (default: cubic) and --dim (default: 3)",
         {{"port", "LIB.so", "the library"},
          {"particles", "N", "how many to time (default: 10k); for a file, the size of --scene"},
          {"seed", "N", "seed of the test particles (default: 1)"},
          {"timeout", "S", "seconds allowed for one pass (default: 30)"}}},
        general_options(out_folder_option(), "those to time beside the port (default: all)")}},
      validate_either};
}

}  // namespace sphbench
