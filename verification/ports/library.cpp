#include "verification/ports/library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "io/outputs/scratch_folder.hpp"
#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"
#include "sphbench/port.h"
#include "verification/passes/pass_equivalence.hpp"
#include "verification/passes/pass_table.hpp"
#include "verification/ports/differences.hpp"
#include "verification/ports/validate.hpp"

namespace sphbench {
namespace {

constexpr std::size_t max_result_bytes = std::size_t{4} << 30;
constexpr std::string_view own_error = "sphbench: ";

struct Outcome {
  /// Empty if the pass ran to its end.
  std::string failure;
  bool implemented = true;
  double seconds = 0;
  std::vector<double> output{};
};

Outcome run_pass(const LibraryRequest& request, const std::string& pass, std::size_t particles) {
  const ScratchFolder scratch;
  const std::filesystem::path result = scratch.path() / "result";
  const std::filesystem::path log = scratch.path() / "log";
  const int code =
      run_child({request.program.string(), port_worker_flag,
                 std::filesystem::absolute(request.library).string(), pass,
                 name_of(kernel_names, request.kernel), std::to_string(request.dim),
                 std::to_string(request.seed), std::to_string(particles), result.string()},
                {}, log, log, request.timeout_seconds);
  if (code == timed_out) {
    return {fmt::format("gave no answer in {} s (see --timeout)", request.timeout_seconds)};
  }
  if (code > 128) return {fmt::format("crashed: {}", strsignal(code - 128))};
  if (!std::filesystem::exists(result)) {
    const std::string said = read_bytes(log, max_result_bytes);
    if (code == 2 && said.starts_with(own_error)) throw InputError(said.substr(own_error.size()));
    return {fmt::format("ended the process with exit code {}, saying {}", code, excerpt(said))};
  }
  const std::string bytes = read_bytes(result, max_result_bytes);
  std::vector<double> values(2 + 3 * particles);
  std::memcpy(values.data(), bytes.data(), std::min(bytes.size(), values.size() * sizeof(double)));
  if (values[0] == SPHBENCH_NOT_IMPLEMENTED) return {"", false};
  if (values[0] != SPHBENCH_DONE) return {fmt::format("returned the error {}", values[0])};
  return {"", true, values[1], {values.begin() + 2, values.end()}};
}

class LibraryChecker {
 public:
  explicit LibraryChecker(const LibraryRequest& request)
      : request_(request),
        inputs_(port_inputs(request.kernel, request.dim, request.seed, checked_port_particles)),
        rig_(inputs_, find_backend("reference"), 1),
        counts_(checked_port_particles) {
    for (Index i = 0; i < checked_port_particles; ++i) {
      counts_[rig_.id[i]] = static_cast<int>(rig_.neighbourhood.fluid_neighbours(i).size());
    }
  }

  LibraryReport run() {
    report_.comparison.name = request_.library.string();
    check("neighbours", expected_counts());
    const std::vector<Expected> expected = expected_results(rig_);
    for (std::size_t p = 0; p < core_passes().size(); ++p) {
      check(std::string(core_passes()[p].name), expected[p]);
    }
    if (report_.comparison.checks.empty()) {
      refuse(report_.comparison, "it implements no pass for this kernel and dimension");
    }
    return report_;
  }

 private:
  Expected expected_counts() const {
    constexpr double half_a_neighbour = 0.5 / (allowed_roundings * float_rounding);
    Expected expected{std::vector<Vec3d>(checked_port_particles),
                      std::vector<double>(checked_port_particles, half_a_neighbour),
                      {}};
    for (std::size_t i = 0; i < checked_port_particles; ++i) expected.output[i].x = counts_[i];
    return expected;
  }

  bool survived(const std::string& pass, const Outcome& outcome) {
    if (outcome.failure.empty()) return true;
    report_.broke = true;
    report_.comparison.checks.push_back({pass + "-broke", 1, 0, ""});
    std::string& note = report_.comparison.note;
    note += fmt::format("{}{} {}", note.empty() ? "" : "; ", pass, outcome.failure);
    return false;
  }

  void check(const std::string& pass, const Expected& expected) {
    const Outcome outcome = run_pass(request_, pass, checked_port_particles);
    if (!outcome.implemented) return report_.not_implemented.push_back(pass);
    if (!survived(pass, outcome)) return;
    const bool is_vector = std::any_of(expected.output.begin(), expected.output.end(),
                                       [](const Vec3d& v) { return v.y != 0; });
    VectorField<double> theirs;
    std::vector<ParticleDifference> differences;
    for (std::size_t i = 0; i < checked_port_particles; ++i) {
      const double* out = outcome.output.data();
      theirs.push_back(is_vector ? Vec3d{out[3 * i], out[3 * i + 1], out[3 * i + 2]}
                                 : Vec3d{out[i], 0, 0});
      differences.push_back(difference_of(
          static_cast<std::int64_t>(i), inputs_.position[i].as<double>(), counts_[i], theirs[i],
          expected.output[i], allowed_roundings * float_rounding * expected.magnitude[i]));
    }
    const Check verdict = check_of(pass, differences);
    report_.comparison.checks.push_back(verdict);
    if (verdict.passed()) return time(pass);
    report_.comparison.fields.push_back(summary_of(pass, differences));
    if (std::isfinite(verdict.value)) explain(pass, theirs);
  }

  void time(const std::string& pass) {
    const std::size_t particles = request_.timed_particles;
    const Outcome outcome = run_pass(request_, pass, particles);
    if (!outcome.implemented || !survived(pass, outcome)) return;
    report_.timings.push_back(
        {"pass",
         pass,
         "port",
         particles,
         1,
         {{"ns_per_particle", 1e9 * outcome.seconds / static_cast<double>(particles)}}});
  }

  /// Hands the output to the diagnosis of dumps, for the three fields that it knows.
  void explain(const std::string& pass, const VectorField<double>& theirs) {
    ParticleTable table;
    table.id.resize(checked_port_particles);
    std::iota(table.id.begin(), table.id.end(), 0);
    const auto set = [&](Quantity first, const VectorField<double>& field) {
      table.values.of(first) = field.x;
      table.values.of(component(first, 1)) = field.y;
      table.values.of(component(first, 2)) = field.z;
    };
    set(Quantity::x, converted<double>(inputs_.position));
    if (pass == "neighbours" || pass == "density") {
      table.values.of(pass == "density" ? Quantity::density : Quantity::neighbours) = theirs.x;
    } else if (pass == "pressure-acceleration") {
      set(Quantity::pressure_ax, theirs);
      table.values.of(Quantity::pressure) = converted<double>(inputs_.pressure);
      table.values.of(Quantity::density) = converted<double>(inputs_.density);
    } else {
      return report_.findings.push_back(
          {"unexplained", pass + " differs; causes are sought only for neighbours, density and "
                                 "pressure-acceleration"});
    }
    // The densities given to the force are random, so only findings about the pass itself count.
    for (const Finding& finding :
         validate(table, {inputs_.conventions, converted<double>(inputs_.boundary)}).findings) {
      if (finding.message.starts_with(pass)) report_.findings.push_back(finding);
    }
  }

  const LibraryRequest& request_;
  PassInputs inputs_;
  PassRig<double> rig_;
  std::vector<int> counts_;
  LibraryReport report_;
};

}  // namespace

LibraryReport check_library(const LibraryRequest& request) {
  return LibraryChecker(request).run();
}

}  // namespace sphbench
