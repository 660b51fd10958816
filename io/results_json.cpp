#include "io/results_json.hpp"

#include <nlohmann/json.hpp>

namespace sphbench {

using Json = nlohmann::ordered_json;

// nlohmann finds these by the argument's namespace, so they cannot sit in an unnamed one.

static void to_json(Json& json, const Check& c) {
  json = {{"name", c.name},
          {"value", c.value},
          {"limit", c.limit},
          {"passed", c.passed()},
          {"unit", c.unit}};
}

static void to_json(Json& json, const Picture& p) {
  json = {{"time", p.time}, {"x", p.x}, {"y", p.y}, {"value", p.value}};
}

static void to_json(Json& json, const Pictures& p) {
  json = {{"quantity", p.quantity},        {"value_max", p.value_max},
          {"dot_radius", p.dot_radius},    {"x_range", {p.x_min, p.x_max}},
          {"y_range", {p.y_min, p.y_max}}, {"frames", p.frames}};
}

static void to_json(Json& json, const RunRecord& r) {
  json = {{"scene", r.scene},
          {"solver", r.solver},
          {"backend", r.backend},
          {"variant", r.variant},
          {"threads", r.threads},
          {"particles", r.particles},
          {"boundary_particles", r.boundary_particles},
          {"dim", r.dim},
          {"spacing", r.spacing},
          {"kernel", r.kernel},
          {"eta", r.eta},
          {"pressure_solve", r.pressure_solve},
          {"steps", r.steps},
          {"simulated_time", r.simulated_time},
          {"iterations_mean", r.iterations_mean},
          {"divergence_iterations_mean", r.divergence_iterations_mean},
          {"capped_steps", r.capped_steps},
          {"escaped", r.escaped},
          {"state_hash", r.state_hash},
          {"failure", r.failure},
          {"seconds",
           {{"total", r.seconds.total},
            {"neighbours", r.seconds.neighbours},
            {"density", r.seconds.density},
            {"forces", r.seconds.forces},
            {"pressure", r.seconds.pressure}}},
          {"density_error",
           {{"mean", r.density_error.mean},
            {"peak_mean", r.density_error.peak_mean},
            {"max", r.density_error.max}}},
          {"measurements", r.measurements},
          {"checks", r.checks},
          {"series", r.series},
          {"pictures", r.pictures}};
}

static void to_json(Json& json, const EquivalenceRecord& e) {
  json = {{"backend", e.backend}, {"checks", e.checks}};
}

static void to_json(Json& json, const ParticleDifference& p) {
  json = {{"id", p.id},
          {"position", {p.position.x, p.position.y, p.position.z}},
          {"neighbours", p.neighbours},
          {"theirs", p.theirs},
          {"expected", p.expected},
          {"error", p.error},
          {"tolerance", p.tolerance}};
}

static void to_json(Json& json, const FieldDifferences& f) {
  Json plotted = Json::array();
  for (const ParticleDifference& p : f.plotted) {
    plotted.push_back(
        {p.position.x, p.position.y, p.position.z, p.neighbours, p.error, p.tolerance});
  }
  json = {{"name", f.name},
          {"particles", f.particles},
          {"beyond_tolerance", f.beyond_tolerance},
          {"max", f.max},
          {"rms", f.rms},
          {"median", f.median},
          {"percentile_99", f.percentile_99},
          {"max_relative", f.max_relative},
          {"worst", f.worst},
          {"plotted", plotted}};
}

static void to_json(Json& json, const Comparison& c) {
  json = {{"name", c.name},
          {"note", c.note},
          {"checks", c.checks},
          {"fields", c.fields},
          {"series", c.series}};
}

static void to_json(Json& json, const Timing& t) {
  json = {{"kind", t.kind},           {"subject", t.subject}, {"backend", t.backend},
          {"particles", t.particles}, {"threads", t.threads}, {"figures", t.figures}};
}

static void to_json(Json& json, const Finding& f) {
  json = {{"code", f.code}, {"message", f.message}};
}

static void to_json(Json& json, const Machine& m) {
  json = {{"cpu", m.cpu},
          {"cores", m.cores},
          {"memory_bytes", m.memory_bytes},
          {"system", m.system},
          {"compiler", m.compiler},
          {"flags", m.flags},
          {"build_type", m.build_type},
          {"version", m.version},
          {"commit", m.commit}};
}

namespace {

// File names need not be UTF-8, and one in a message must not cost the whole record.
std::string on_one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Indents as dump() does, but keeps each array of numbers on one line.
void append(std::string& text, const Json& json, const std::string& indent) {
  if (!json.is_structured() || json.empty() || (json.is_array() && json[0].is_number())) {
    text += on_one_line(json);
    return;
  }
  text += json.is_array() ? '[' : '{';
  for (auto item = json.begin(); item != json.end(); ++item) {
    text += (item == json.begin() ? "\n " : ",\n ") + indent;
    if (json.is_object()) text += on_one_line(item.key()) + ": ";
    append(text, item.value(), indent + ' ');
  }
  text += '\n' + indent + (json.is_array() ? ']' : '}');
}

}  // namespace

std::string to_json(const Results& results) {
  const Json json = {{"format", Results::format},
                     {"command", results.command},
                     {"date", results.date},
                     {"seed", results.seed ? Json(*results.seed) : Json()},
                     {"passed", verdict_of(results).failed == 0},
                     {"machine", results.machine},
                     {"runs", results.runs},
                     {"equivalence", results.equivalence},
                     {"comparisons", results.comparisons},
                     {"timings", results.timings},
                     {"findings", results.findings},
                     {"warnings", results.warnings}};
  std::string text;
  append(text, json, "");
  return text + '\n';
}

}  // namespace sphbench
