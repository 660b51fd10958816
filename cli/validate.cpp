#include "verification/ports/validate.hpp"

#include <fmt/format.h>

#include "bench/suite.hpp"
#include "cli/claims.hpp"
#include "cli/common.hpp"
#include "cli/run_options.hpp"
#include "io/machine.hpp"
#include "os/os.hpp"
#include "solvers/initial_state.hpp"
#include "verification/ports/differences.hpp"
#include "verification/ports/library.hpp"

namespace sphbench {
namespace {

struct DumpRequest : ValidationRequest {
  /// 0 without --scene, or if its emitters change the count.
  std::size_t scene_particles = 0;
};

Columns columns_from(const Arguments& arguments, const std::vector<Quantity>& wanted,
                     const std::vector<std::string>& given) {
  Columns columns(wanted, given);
  if (!arguments.has("radius") && !arguments.has("scene")) columns.allow_any_units();
  return columns;
}

DumpRequest dump_request_from(const Arguments& arguments, Results& results) {
  DumpRequest request;
  Claims claims;
  arguments.refuse_both("scene", "boundary");
  if (const auto name = arguments.text("scene")) {
    std::vector<std::string> warnings;
    const Scene scene = scene_from(arguments, *name, warnings);
    warn(results, warnings);
    const auto moves = [](const Solid& solid) { return solid.moves(); };
    if (scene.materials.size() > 1 || scene.walls != WallModel::weighted ||
        std::any_of(scene.solids.begin(), scene.solids.end(), moves)) {
      throw InputError("--scene takes one fluid between weighted walls that stand still, which " +
                       scene.name + " is not");
    }
    claims = with_our_walls(claims_of(scene.conventions));
    const InitialState initial = make_initial_state(scene);
    request.walls = initial.boundary;
    if (scene.emitters.empty()) request.scene_particles = initial.position.size();
  } else if (arguments.has("radius")) {
    claims = claims_of(conventions_from(arguments));
  }
  request.claims = claims_from(arguments, claims);
  request.fluid_types = arguments.list("fluid-type");
  if (const auto file = arguments.text("boundary")) {
    request.walls = read_particles(*file, columns_from(arguments, {}, {})).position();
  }
  request.skip_near_walls = arguments.has("skip-near-walls");
  request.lag = arguments.number("lag", {-1e3, 1e3}).value_or(0);
  request.dt = arguments.number("dt", {1e-12, 1e3});
  request.assume_float = arguments.has("float");
  request.threads = threads_from(arguments);
  return request;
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
  DumpRequest request = dump_request_from(arguments, results);
  const std::vector<std::string> given = arguments.list("columns", true);
  try {
    const Columns columns = columns_from(arguments, validated_quantities(), given);
    const ParticleTable table = read_particles(file, columns);
    std::optional<ParticleTable> next;
    if (arguments.operands().size() > 1) {
      request.next_frame = &next.emplace(read_particles(arguments.operands()[1], columns));
    }
    if (request.scene_particles > 0 && request.scene_particles != table.size()) {
      warn(results, fmt::format("the scene has {} particles and the file {}; --particles or "
                                "--radius sets the size of a scene of ours",
                                request.scene_particles, table.size()));
    }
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
    read_particles(file, columns_from(arguments, {}, given));
    results.comparisons.push_back({file});
    refuse(results.comparisons.back(), error.what());
  }
  return finish(results, out_folder_from(arguments), !arguments.has("quiet"));
}

ExitCode validate_library(const Arguments& arguments) {
  arguments.refuse({"radius",
                    "support",
                    "mass",
                    "rest-density",
                    "scene",
                    "boundary",
                    "skip-near-walls",
                    "lag",
                    "dt",
                    "float",
                    "columns",
                    "gradient-kernel",
                    "cutoff",
                    "density-form",
                    "force-form",
                    "period",
                    "no-other-walls",
                    "wall-mass",
                    "wall-pressure",
                    "fluid-type",
                    "force-per",
                    "gravity"},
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
      "Judge a port's particle dump or library, and name the cause of a mismatch",
      "Reads the kernel, the mass and the formulas off the density, neighbours and "
      "pressure_ax..az\nthat FILE holds, and judges them. It needs no flag. NEXT, the frame one "
      "step later,\nlets an integrated density be judged.\n"
      "With --port, checks and times a library that implements include/sphbench/port.h.\n\n"
      "Example: sphbench validate frame.csv",
      {{"[FILE]", "[NEXT]"},
       {claim_options(),
        {"How to read a file",
         {columns_option(),
          {"scene", "SCENE",
           "takes the walls and the conventions from a built-in scene or a scene file"},
          {"boundary", "FILE", "wall particles that are not in FILE"},
          {"fluid-type", "LIST", "the fluid's values in the column type; the rest are walls"},
          {"skip-near-walls", "", "judge only particles out of the walls' reach"},
          {"force-per", "NAME", "mass (default: an acceleration), volume or particle"},
          {"gravity", "X,Y,Z", "a constant that the force includes"},
          {"dt", "S", "the port's time step, to express a lag in steps, and from FILE to NEXT"},
          {"lag", "S", "the fields belong to the positions of S seconds earlier"},
          {"float", "", "allow for float arithmetic, even if the numbers look like doubles"}}},
        {"For a library, with --kernel (default: cubic) and --dim (default: 3)",
         {{"port", "LIB.so", "the library"},
          {"particles", "N", "to time (default: 10k); for a file, the size of --scene"},
          {"seed", "N", "of the test particles (default: 1)"},
          {"timeout", "S", "for one pass (default: 30)"}}},
        general_options(out_folder_option(), "those to time beside the port (default: all)")}},
      validate_either};
}

}  // namespace sphbench
