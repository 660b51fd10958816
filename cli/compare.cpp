#include "cli/common.hpp"
#include "cli/run_options.hpp"
#include "io/machine.hpp"
#include "verification/ports/compare_frames.hpp"
#include "verification/ports/golden_files.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

CompareOptions options_from(const Arguments& arguments) {
  CompareOptions options{Columns::all(arguments.list("columns", true))};
  options.matching =
      find_named(matching_names, arguments.text("match").value_or("auto"), "matching").value;
  if (options.matching == Matching::nearest) options.reach = conventions_from(arguments).spacing;
  options.absolute = arguments.number("atol", {0, 1e30}).value_or(0);
  options.relative =
      arguments.fraction("rtol", {0, 1}).value_or(arguments.has("atol") ? 0 : options.relative);
  return options;
}

ExitCode compare(const Arguments& arguments) {
  const fs::path a = arguments.operands()[0];
  const fs::path b = arguments.operands()[1];
  for (const fs::path& path : {a, b}) {
    if (std::error_code unknown; !fs::exists(path, unknown)) {
      throw InputError("there is no file or folder " + path.string());
    }
  }
  if (fs::is_directory(a) != fs::is_directory(b)) throw InputError("give two files or two folders");
  const CompareOptions options = options_from(arguments);
  const bool own_tolerance = arguments.has("atol") || arguments.has("rtol");
  Results results = start_results("compare");
  std::vector<std::string> not_judged;
  if (!fs::is_directory(a)) {
    results.comparisons = {compare_files(a, b, options, not_judged)};
  } else if (holds_golden_cases(a) || holds_golden_cases(b)) {
    const auto [golden, answers] = holds_golden_cases(a) ? std::pair(a, b) : std::pair(b, a);
    results.comparisons = compare_with_golden(golden, answers, options, own_tolerance);
    not_judged = unmatched_answers(golden, answers);
  } else {
    FramesRequest request{a, b, options, arguments.number("frame-interval", {1e-12, 1e6})};
    if (const auto scene = arguments.text("scene")) {
      std::vector<std::string> warnings;
      request.simulation = request_from(arguments, *scene, warnings);
      warn(results, warnings);
    }
    results.comparisons = {compare_frames(request, not_judged)};
  }
  warn(results, not_judged);
  return finish(results, out_folder_from(arguments), !arguments.has("quiet"));
}

}  // namespace

Command compare_command() {
  Syntax syntax{
      {"A", "B"},
      {{"Comparison",
        {{"match", "HOW", "auto (by id, else by row), id, row, or nearest, which needs --radius"},
         {"atol", "X", "absolute tolerance (default: 0)"},
         {"rtol", "X",
          "tolerance relative to A's value or its field's RMS, whichever is larger (default: 1e-5, "
          "or 0 with --atol)"},
         columns_option(),
         {"frame-interval", "S", "seconds between frames that `run` did not write"},
         {"scene", "SCENE",
          "the scene of the frames; with the options below, it shows how fast rounding alone makes "
          "runs diverge"}}}}};
  for (const OptionGroup& group : simulation_options()) syntax.groups.push_back(group);
  syntax.groups.push_back(
      general_options(out_folder_option(), "for the float run (default: auto)"));
  return {"compare",
          "Compare two particle files, two folders of frames, or answers to golden cases",
          "Sets B against A. Differing counts, duplicate ids, NaN, and nothing in common are "
          "failures.\n\n"
          "Example: sphbench compare sphbench-out/golden answers",
          syntax, compare};
}

}  // namespace sphbench
