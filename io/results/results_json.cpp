#include "io/results/results_json.hpp"

#include <algorithm>

#include "io/results/refinement.hpp"
#include "io/results/regression_keys.hpp"
#include "io/text/base64.hpp"
#include "io/text/json_object.hpp"
#include "io/text/json_schema.hpp"

namespace sphbench {

static bool is_rectangular(const Series& series) {
  const auto time = series.find("time");
  return std::all_of(series.begin(), series.end(), [&](const auto& column) {
    return time != series.end() && column.second.size() == time->second.size();
  });
}

// keys() is found by its argument's namespace, so it cannot sit in an unnamed one.

static void keys(auto& io, Check& c) {
  io("name", c.name);
  io("value", c.value);
  io("limit", c.limit);
  io.derived("passed", c.passed());
  io("unit", c.unit);
  // Written only where there is one, so that an older record is written again as it was.
  constexpr bool is_reading = std::is_same_v<decltype(io), JsonReader&>;
  if (!c.known_failure.empty() || is_reading) io("known_failure", c.known_failure);
  if (c.known_up_to != Check{}.known_up_to || is_reading) io("known_up_to", c.known_up_to);
  if (c.is_guard || is_reading) io("regression_guard", c.is_guard);
  if (!c.measures.empty() || is_reading) io("measures", c.measures);
  if (!c.reason.empty() || is_reading) io("reason", c.reason);
}

static void keys(auto& io, Picture& p) {
  io("time", p.time);
  io("x", p.x);
  io("y", p.y);
  io("value", p.value);
  io("wall_x", p.wall_x);
  io("wall_y", p.wall_y);
  io.require(p.wall_x.size() == p.wall_y.size(), "has unequal lists");
  io.require(p.x.size() == p.y.size() && p.x.size() == p.value.size(), "has unequal lists");
}

static void keys(auto& io, SurfaceView& s) {
  io("time", s.time);
  io("volume", s.volume);
  io("png", s.png);
  io.require(is_base64(s.png), "has a png that is not in base64");
}

static void keys(auto& io, Pictures& p) {
  io("quantity", p.quantity);
  io("value_max", p.value_max);
  io("dot_radius", p.dot_radius);
  io("x_range", std::tie(p.x_min, p.x_max));
  io("y_range", std::tie(p.y_min, p.y_max));
  io("periodic", std::tie(p.periodic_x, p.periodic_y));
  io("frames", p.frames);
  io.require(p.frames.empty() || (p.x_min < p.x_max && p.y_min < p.y_max), "has an empty range");
}

static void keys(auto& io, Animation& a) {
  int format = Animation::format;
  io("format", format);
  io.require(format <= Animation::format, "has a newer format than this sphbench reads");
  io("corner", std::tie(a.left, a.bottom));
  io("square", a.square);
  io("squares", std::tie(a.columns, a.rows));
  io("times", a.times);
  io("frames", a.frames);
  io.require(a.times.size() == a.frames.size(), "has unequal lists");
  io.require(std::max(a.columns, a.rows) <= Animation::max_squares, "has too many squares");
  io.require(std::ranges::all_of(a.frames, is_base64), "has a frame that is not in base64");
}

static void keys(auto& io, PhaseTimes& s) {
  io("total", s.total);
  io("neighbours", s.neighbours);
  io("density", s.density);
  io("forces", s.forces);
  io("pressure", s.pressure);
}

static void keys(auto& io, DensityError& e) {
  io("mean", e.mean);
  io("peak_mean", e.peak_mean);
  io("max", e.max);
}

static void keys(auto& io, Line& l) {
  io("label", l.label);
  io("solver", l.solver);
  io("style", l.style);
  io("x", l.x);
  io("y", l.y);
  io.require(l.x.size() == l.y.size(), "has unequal lists");
}

static void keys(auto& io, Chart& c) {
  io("title", c.title);
  io("x_label", c.x_label);
  io("y_label", c.y_label);
  io("log_x", c.log_x);
  io("log_y", c.log_y);
  io("lines", c.lines);
}

static void keys(auto& io, SweepEntry& s) {
  io("key", s.key);
  io("host", s.host);
  io("host_kind", s.host_kind);
  io("oversubscribed", s.oversubscribed);
  io("set_up", s.set_up);
  io("build", s.build);
  io("problem", s.problem);
  io("family", s.family);
  io("error", s.error);
  io("evolved_density", s.evolved_density);
}

static void keys(auto& io, RankRecord& r) {
  io("host", r.host);
  io("threads", r.threads);
  io("particles", r.particles);
  io("ghost_share", r.ghost_share);
  io("seconds", r.seconds);
  io("waiting_seconds", r.waiting_seconds);
  io("bytes_per_step", r.bytes_per_step);
  io("messages_per_step", r.messages_per_step);
  io("collectives_per_step", r.collectives_per_step);
  io("balances", r.balances);
  io("peak_memory_bytes", r.peak_memory_bytes);
}

static void keys(auto& io, RunRecord& r) {
  io("scene", r.scene);
  io("solver", r.solver);
  io("backend", r.backend);
  io("preset", r.preset);
  io("variant", r.variant);
  io("description", r.description);
  io("threads", r.threads);
  io("particles", r.particles);
  io("boundary_particles", r.boundary_particles);
  io("dim", r.dim);
  io("spacing", r.spacing);
  io("kernel", r.kernel);
  io("eta", r.eta);
  io("pressure_solve", r.pressure_solve);
  io("dt", r.dt);
  io("steps", r.steps);
  io("simulated_time", r.simulated_time);
  io("iterations_mean", r.iterations_mean);
  io("divergence_iterations_mean", r.divergence_iterations_mean);
  io("capped_steps", r.capped_steps);
  io("escaped", r.escaped);
  io("state_hash", r.state_hash);
  io("failure", r.failure);
  io.named("failure_kind", r.failure_kind, failure_kind_names);
  io("seconds", r.seconds);
  io("density_error", r.density_error);
  io("measurements", r.measurements);
  io("units", r.units);
  io("checks", r.checks);
  io("series", r.series);
  io("pictures", r.pictures);
  io("animation", r.animation);
  io("surfaces", r.surfaces);
  io("convergence", r.convergence);
  io("charts", r.charts);
  io("sweep", r.sweep);
  if (!r.ranks.empty() || std::is_same_v<decltype(io), JsonReader&>) io("ranks", r.ranks);
  io.require(is_rectangular(r.series), "has a series of another length than its time");
}

static void keys(auto& io, EquivalenceRecord& e) {
  io("backend", e.backend);
  io("checks", e.checks);
}

static void keys(auto& io, ParticleDifference& p) {
  io("id", p.id);
  io("position", std::tie(p.position.x, p.position.y, p.position.z));
  io("neighbours", p.neighbours);
  io("theirs", p.theirs);
  io("expected", p.expected);
  io("error", p.error);
  io("tolerance", p.tolerance);
}

static void keys(auto& io, FieldDifferences& f) {
  io("name", f.name);
  io("particles", f.particles);
  io("beyond_tolerance", f.beyond_tolerance);
  io("max", f.max);
  io("rms", f.rms);
  io("median", f.median);
  io("percentile_99", f.percentile_99);
  io("max_relative", f.max_relative);
  io("worst", f.worst);
  io.rows("plotted", f.plotted, [](ParticleDifference& p) {
    return std::tie(p.position.x, p.position.y, p.position.z, p.neighbours, p.error, p.tolerance);
  });
}

static void keys(auto& io, Comparison& c) {
  io("name", c.name);
  io("note", c.note);
  io("checks", c.checks);
  io("fields", c.fields);
  io("series", c.series);
  io("untested", c.untested);
  io("charts", c.charts);
}

static void keys(auto& io, Inferred& i) {
  io("dim", i.dim);
  io("kernel", i.kernel);
  io("support", i.support);
  io("mass", i.mass);
  io("force_form", i.force_form);
  io("density_form", i.density_form);
  io("period", i.period);
  io("formulas", i.formulas);
  io("flags", i.flags);
  io("command", i.command);
}

static void keys(auto& io, Timing& t) {
  io("kind", t.kind);
  io("subject", t.subject);
  io("backend", t.backend);
  io("particles", t.particles);
  io("threads", t.threads);
  io("figures", t.figures);
  io("repetitions", t.repetitions);
  io.require(t.figures.contains("ns_per_particle"), "has no figure ns_per_particle");
}

static void keys(auto& io, Sweep& s) {
  io("planned", s.planned);
  io.named("goal", s.goal, sweep_goal_names);
  io("least_order", s.least_order);
}

static void keys(auto& io, Refinement& r) {
  io("scene", r.scene);
  io("label", r.label);
  io("solver", r.solver);
  io("error", r.error);
  io("unit", r.unit);
  io("spacings", r.spacings);
  io("errors", r.errors);
  io("runs", r.runs);
  io("pair_orders", r.pair_orders);
  io("order", r.order);
  io.named("trend", r.trend, error_trend_names);
  io("checks", r.checks);
}

static void keys(auto& io, Claim& c) {
  io("statement", c.statement);
  io("paper", c.paper);
  io("ours", c.ours);
  io.named("verdict", c.standing, standing_names);
}

static void keys(auto& io, TextTable& t) {
  io("title", t.title);
  io("header", t.header);
  io("rows", t.rows);
  io("label_columns", t.label_columns);
  const auto fits = [&](const auto& row) { return row.size() == t.header.size(); };
  io.require(std::all_of(t.rows.begin(), t.rows.end(), fits), "has a row unlike its header");
}

static void keys(auto& io, Reproduction& r) {
  io("name", r.name);
  io("source", r.source);
  io("strict", r.strict);
  io("claims", r.claims);
  io("choices", r.choices);
  io("tables", r.tables);
  io("charts", r.charts);
}

static void keys(auto& io, Finding& f) {
  io("code", f.code);
  io("message", f.message);
}

static void keys(auto& io, Machine& m) {
  io("cpu", m.cpu);
  io("cores", m.cores);
  io("memory_bytes", m.memory_bytes);
  io("host", m.host);
  io("system", m.system);
  io("compiler", m.compiler);
  io("flags", m.flags);
  io("build_type", m.build_type);
  io("version", m.version);
  io("commit", m.commit);
}

static void keys(auto& io, Results& r) {
  io.derived("format", Results::format);
  io("command", r.command);
  io("date", r.date);
  io("seed", r.seed);
  io.derived("passed", verdict_of(r).passed());
  io("machine", r.machine);
  io("runs", r.runs);
  io("equivalence", r.equivalence);
  io("comparisons", r.comparisons);
  io("timings", r.timings);
  io("regression", r.regression);
  io("sweep", r.sweep);
  io("refinements", r.refinements);
  io("reproductions", r.reproductions);
  io("inferred", r.inferred);
  io("findings", r.findings);
  io("warnings", r.warnings);
  const auto matches = [&](const RunRecord& run) {
    return run.sweep.has_value() == r.sweep.has_value();
  };
  io.require(std::all_of(r.runs.begin(), r.runs.end(), matches),
             "mixes a sweep's runs with others");
}

namespace {

/// Indents as dump() does, but keeps each array of numbers on one line.
void append(std::string& text, const JsonWriter::Json& json, const std::string& indent) {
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

/// The first release stored only the message, which began in one of three ways.
void infer_missing_failure_kind(RunRecord& run) {
  if (run.failed() || run.failure.empty()) return;
  run.failure_kind = FailureKind::leak;
  if (run.failure.starts_with("blew up")) run.failure_kind = FailureKind::blow_up;
  if (run.failure.starts_with("the solve")) run.failure_kind = FailureKind::no_convergence;
}

}  // namespace

std::string to_json(const Results& results) {
  std::string text;
  append(text, JsonWriter::write(results), "");
  return text + '\n';
}

Results results_from(const nlohmann::json& json, const std::string& source) {
  require_format(json, Results::format, source, "a results file");
  Results results;
  JsonReader(json, source + ':').read(results);
  for (RunRecord& run : results.runs) infer_missing_failure_kind(run);
  // They refer to the runs, which an edited file may no longer hold.
  results.refinements = refinements_of(results);
  return results;
}

std::string run_to_json(const RunRecord& run) {
  std::string text;
  append(text, JsonWriter::write(run), "");
  return text;
}

RunRecord run_from_json(const std::string& text, const std::string& source) {
  RunRecord run;
  JsonReader(parse_json(text, source), source + ": its record").read(run);
  return run;
}

std::filesystem::path results_file(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::is_directory(path, unknown) ? path / "results.json" : path;
}

Results read_results(const std::filesystem::path& path) {
  const std::string file = results_file(path);
  return results_from(parse_json(read_text(file, max_results_bytes), file), file);
}

}  // namespace sphbench
