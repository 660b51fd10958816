// Judges a caller's frame, or computes its fields.

#include <cmath>

#include "api/arrays.hpp"
#include "api/known_options.hpp"
#include "api/options/claim_options.hpp"
#include "api/options/particle_options.hpp"
#include "api/public_errors.hpp"
#include "api/records.hpp"
#include "api/scene_data.hpp"
#include "api/tables.hpp"
#include "verification/ports/differences.hpp"
#include "verification/ports/evaluate.hpp"

namespace sphbench::api {
namespace {

template <class Work>
auto with_errors_by_index(const Work& work) {
  try {
    return with_public_errors(work);
  } catch (const BadInput& error) {
    throw BadInput(with_indices(error.what()));
  }
}

DumpRequest validation_request(const Options& options, const FrameContext& context) {
  const GivenOptions given =
      known_options(options,
                    {"dim", "kernel", "gradient-kernel", "support", "cutoff", "mass",
                     "rest-density", "radius", "density-form", "force-form", "period", "wall-mass",
                     "wall-pressure", "fluid-type", "force-per", "gravity", "dt", "lag", "threads"},
                    {"no-other-walls", "skip-near-walls", "float"});
  if (context.scene) {
    if (!context.boundary.empty()) throw InputError("give a scene or a boundary, not both");
    if (given.has("radius")) throw InputError("with a scene, --radius is an option of that scene");
    sphbench::Scene scene = SceneAccess::scene_in(*context.scene);
    apply_conventions(given, scene.conventions);
    return dump_request_from(given, &scene);
  }
  DumpRequest request = dump_request_from(given, nullptr);
  if (!context.boundary.empty())
    request.walls = table_of(Frame{context.boundary}, "boundary").position();
  return request;
}

/// The program's message would speak of columns.
void require_field_to_judge(const Frame& frame) {
  const bool has_force = !frame.pressure_acceleration.empty() || !frame.acceleration.empty();
  if (has_force || !frame.density.empty() || !frame.neighbours.empty()) {
    if (!has_force || !frame.pressure.empty()) return;
    throw InputError("an acceleration can be judged only beside the pressure that gave it");
  }
  throw InputError(
      "there is nothing to validate; give density, neighbours or pressure_acceleration");
}

}  // namespace

Report validate(const Frame& frame, const Options& options, const FrameContext& context,
                const Progress& progress) {
  return with_errors_by_index([&] {
    DumpRequest request = validation_request(options, context);
    request.on_progress = progress;
    const ParticleTable table = table_of(frame, "frame");
    require_field_to_judge(frame);
    std::optional<ParticleTable> next;
    if (context.next) request.next_frame = &next.emplace(table_of(*context.next, "next frame"));
    try {
      require_finite_values(table);
      if (next) require_finite_values(*next);
      const Validation validation = sphbench::validate(table, request);
      Report report = report_of(validation.comparison, validation.findings);
      report.inferred = inferred_of(validation.inferred);
      report.warnings = doubts_about_frame(table, request);
      report.warnings.insert(report.warnings.end(), validation.warnings.begin(),
                             validation.warnings.end());
      return report;
    } catch (const DataError& error) {
      // A NaN among a port's results is the port's fault, and not the caller's.
      Comparison comparison{table.source};
      refuse(comparison, error.what());
      return report_of(comparison);
    }
  });
}

Frame evaluate(const Frame& frame, const Options& options) {
  return with_errors_by_index([&] {
    const GivenOptions given =
        known_options(options, {"radius", "dim", "support", "rest-density", "mass", "kernel",
                                "period", "backend", "threads"});
    const Conventions conventions = conventions_from(given);
    if (!frame.mass.empty() || !frame.h.empty() || !frame.type.empty())
      throw InputError("evaluate takes particles that are all alike, without mass, h or type");
    const ParticleTable table =
        table_of(Frame{.position = frame.position, .pressure = frame.pressure}, "frame");
    require_finite_values(table);
    const EvaluatedFields fields = sphbench::evaluate(
        table, conventions, find_backend(given.text("backend").value_or("reference")),
        threads_from(given), period_from(given).value_or(Vec3d{}));
    return Frame{.position = frame.position,
                 .velocity = frame.velocity,
                 .density = copy_of(fields.density),
                 .pressure = frame.pressure,
                 .neighbours = copy_of(fields.neighbours),
                 .pressure_acceleration = copy_of(fields.pressure_acceleration)};
  });
}

}  // namespace sphbench::api
