#include "io/results/benchmark_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>

#include "io/results/results_json.hpp"
#include "io/system/machine.hpp"
#include "io/text/json_object.hpp"
#include "io/text/json_schema.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

constexpr std::array<Named<double>, 4> time_units{
    {{"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"s", 1}}};

/// The numbers of an entry that are the library's own, and no user's counter.
constexpr std::array<std::string_view, 12> library_keys{"net_heap_growth",
                                                        "family_index",
                                                        "per_family_instance_index",
                                                        "repetitions",
                                                        "repetition_index",
                                                        "threads",
                                                        "iterations",
                                                        "real_time",
                                                        "cpu_time",
                                                        "allocs_per_iter",
                                                        "total_allocated_bytes",
                                                        "max_bytes_used"};

/// Starts the key of a user's counter that has the name of one of the library's own keys.
constexpr std::string_view counter_mark = "counter:";

/// The string at the start of `text`, with its quotes; all of the text if it is not closed.
std::string_view quoted_at(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2U : 1U;
  return text.substr(0, end + 1);
}

/// Google Benchmark writes NaN and Infinity as bare words, leaves control characters in labels, and
/// repeats a key for a counter such as "iterations".
std::string as_strict_json(std::string_view text) {
  constexpr std::array<std::string_view, 4> words{"NaN", "-NaN", "Infinity", "-Infinity"};
  std::string result;
  result.reserve(text.size());
  std::set<std::string_view> keys_of_object;
  while (!text.empty()) {
    const auto* const word = std::find_if(words.begin(), words.end(),
                                          [&](std::string_view w) { return text.starts_with(w); });
    std::string_view taken = text.substr(0, word != words.end() ? word->size() : 1);
    if (taken == "\"") {
      taken = quoted_at(text);
      const bool is_key = text.substr(taken.size()).starts_with(':');
      result += '"';
      if (is_key && !keys_of_object.insert(taken).second) result += counter_mark;
      // A line feed stays, so that an unclosed string is reported on its own line.
      for (const char c : taken.substr(1))
        result += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' ' : c;
    } else {
      if (taken == "{" || taken == "}") keys_of_object.clear();
      result += word != words.end() ? "null" : taken;
    }
    text.remove_prefix(taken.size());
  }
  return result;
}

/// One entry of "benchmarks": a repetition or an aggregate.
struct Entry {
  std::string name, run_name, aggregate_name, time_unit = "ns", error_message, skip_message;
  bool error_occurred = false, skipped = false;
  double real_time = NAN, cpu_time = NAN, iterations = 1;
  std::size_t family_index = 0, per_family_instance_index = 0, repetitions = 0, threads = 1;
};

void keys(JsonReader& io, Entry& e) {
  io("name", e.name);
  io("run_name", e.run_name);
  io("aggregate_name", e.aggregate_name);
  io("time_unit", e.time_unit);
  io("error_message", e.error_message);
  io("skip_message", e.skip_message);
  io("error_occurred", e.error_occurred);
  io("skipped", e.skipped);
  io("real_time", e.real_time);
  io("cpu_time", e.cpu_time);
  io("iterations", e.iterations);
  io("family_index", e.family_index);
  io("per_family_instance_index", e.per_family_instance_index);
  io("repetitions", e.repetitions);
  io("threads", e.threads);
  io.require(!e.name.empty() || !e.run_name.empty(), "has no name");
}

/// Before version 1.5 an aggregate showed only in its name.
void split_old_name(Entry& entry) {
  entry.run_name = entry.name;
  for (const std::string aggregate : {"mean", "median", "stddev", "cv", "BigO", "RMS"}) {
    if (!entry.name.ends_with('_' + aggregate)) continue;
    entry.aggregate_name = aggregate;
    entry.run_name.resize(entry.name.size() - aggregate.size() - 1);
  }
}

void add_entry(Measured& measured, const Entry& entry, const json& item, const std::string& place) {
  measured.threads = std::max<std::size_t>(entry.threads, 1);
  if (entry.error_occurred || entry.skipped) {
    measured.error =
        (entry.skipped ? "was skipped: " : "failed: ") + entry.error_message + entry.skip_message;
    return;
  }
  const double unit = find_named(time_units, entry.time_unit, "time unit in " + place).value;
  const double seconds = entry.real_time * unit;
  if (entry.aggregate_name.empty()) {
    if (!(seconds >= 0)) throw InputError(place + " needs a real_time of 0 or more");
    measured.seconds.push_back(seconds);
    measured.loop_iterations = entry.iterations;
  } else if (entry.aggregate_name == "mean") {
    measured.summary.mean = seconds;
    measured.summary.count = entry.repetitions;
  } else if (entry.aggregate_name == "median") {
    measured.summary.median = seconds;
  } else if (entry.aggregate_name == "stddev") {
    measured.summary.deviation = seconds;
  }
  // Of aggregates alone, a mean that differs from the median shows a counter's noise.
  const bool is_value = entry.aggregate_name.empty() ||
                        (measured.seconds.empty() &&
                         (entry.aggregate_name == "mean" || entry.aggregate_name == "median"));
  if (is_value) measured.cpu_seconds = std::fmin(measured.cpu_seconds, entry.cpu_time * unit);
  for (const auto& [key, value] : item.items()) {
    if (is_value && (value.is_number() || value.is_null()) &&
        std::find(library_keys.begin(), library_keys.end(), key) == library_keys.end()) {
      measured.counters[key.substr(key.starts_with(counter_mark) ? counter_mark.size() : 0)]
          .push_back(value.is_null() ? NAN : value.get<double>());
    }
  }
}

std::string cache_sizes(const json& context) {
  std::vector<double> sizes;
  if (!context.is_object()) return "";
  for (const json& cache : context.value("caches", json::array())) {
    if (cache.contains("size") && cache["size"].is_number()) sizes.push_back(cache["size"]);
  }
  return fmt::format("{}", fmt::join(sizes, "/"));
}

Measured::Library library_in(const json& context) {
  Measured::Library library;
  if (!context.is_object()) return library;
  if (const json version = context.value("library_version", json()); version.is_string()) {
    library.version = version.get<std::string>();
  }
  if (const json randomises = context.value("aslr_enabled", json()); randomises.is_boolean()) {
    library.randomises_addresses = randomises.get<bool>();
  }
  return library;
}

/// A file that was joined from several runs has the first rank several times. Chance puts about
/// every second rank below the one before.
bool is_shuffled(const std::vector<std::pair<std::size_t, std::size_t>>& ranks) {
  std::size_t falls = 0;
  for (std::size_t k = 1; k < ranks.size(); ++k) falls += ranks[k] < ranks[k - 1] ? 1U : 0U;
  const bool are_distinct = std::set(ranks.begin(), ranks.end()).size() == ranks.size();
  return are_distinct && 8 * falls >= ranks.size() && falls + 1 < ranks.size();
}

BenchmarkFile from_google(const json& root, const std::string& source) {
  BenchmarkFile file;
  const json context = root.value("context", json());
  const auto in_context = [&](const char* key) -> std::string {
    if (!context.is_object() || !context.contains(key) || context[key].is_null()) return "";
    if (context[key].is_number()) return fmt::format("{}", context[key].get<double>());
    return context[key].is_string() ? context[key].get<std::string>() : context[key].dump();
  };
  file.setting = {{"host", in_context("host_name")},
                  {"core count", in_context("num_cpus")},
                  {"cache sizes", cache_sizes(context)},
                  {"library build type", in_context("library_build_type")},
                  {"build type", in_context("build_type")}};
  file.commit = in_context("commit");
  if (!root["benchmarks"].is_array()) throw InputError(source + ": benchmarks must be a list");

  std::map<std::tuple<std::string, std::size_t, std::size_t>, std::size_t> places;
  std::map<std::string, std::size_t> uses;
  std::vector<std::pair<std::size_t, std::size_t>> ranks_as_reported;
  for (std::size_t k = 0; k < root["benchmarks"].size(); ++k) {
    json item = root["benchmarks"][k];
    if (item.contains("skipped") && item["skipped"].is_number()) {
      item[std::string(counter_mark) + "skipped"] = item["skipped"];
      item.erase("skipped");
    }
    const std::string place = fmt::format("{}: benchmarks[{}]", source, k);
    Entry entry;
    JsonReader(item, place).read(entry);
    if (entry.run_name.empty()) split_old_name(entry);
    if (entry.aggregate_name == "BigO" || entry.aggregate_name == "RMS") continue;
    const auto [found, is_new] =
        places.try_emplace({entry.run_name, entry.family_index, entry.per_family_instance_index},
                           file.benchmarks.size());
    if (is_new) file.benchmarks.push_back({});
    if (is_new) ranks_as_reported.emplace_back(entry.family_index, entry.per_family_instance_index);
    add_entry(file.benchmarks[found->second], entry, item, place);
  }
  // In the order of registration, since interleaving reports them in any.
  for (const auto& [key, place] : places)
    file.benchmarks[place].name = numbered(std::get<0>(key), ++uses[std::get<0>(key)]);
  // The library reports a benchmark when its last repetition ends.
  file.is_interleaved = is_shuffled(ranks_as_reported) &&
                        !std::ranges::is_sorted(file.benchmarks, {}, &Measured::name);
  const Measured::Library library = library_in(context);
  for (Measured& measured : file.benchmarks) {
    measured.arithmetic = in_context("arithmetic");
    measured.library = library;
  }
  return file;
}

Measured from_run(const RunRecord& run) {
  Measured measured{
      fmt::format("run/{}/{}/{}/threads:{}", run.scene, run.label(), run.particles, run.threads),
      {run.seconds.total}};
  measured.counters = {{"solver_iterations", {run.iterations_mean}},
                       {"steps", {static_cast<double>(run.steps)}},
                       {"density_error", {run.density_error.mean}},
                       {"failed_checks",
                        {static_cast<double>(std::max<std::size_t>(count_failed(run.checks),
                                                                   run.failed() ? 1 : 0))}}};
  if (run.divergence_iterations_mean > 0) {
    measured.counters["divergence_iterations"] = {run.divergence_iterations_mean};
  }
  if (run.sweep) measured.name += fmt::format("/dt:{}/eta:{}", run.dt, run.eta);
  measured.arithmetic = run.backend;
  measured.run = {run.simulated_time, run.steps};
  for (const Check& check : run.checks) {
    if (!check.passed() && !check.fails_as_known())
      measured.run.failed_checks.push_back(check.name);
  }
  return measured;
}

Measured from_timing(const Timing& t) {
  Measured measured{
      fmt::format("{}/{}/{}/{}/threads:{}", t.kind, t.subject, t.backend, t.particles, t.threads)};
  // The median alone, if it is not among the repetitions: someone has edited it.
  const double median = t.figures.at("ns_per_particle");
  const bool is_listed = std::count(t.repetitions.begin(), t.repetitions.end(), median) > 0;
  for (const double ns : is_listed ? t.repetitions : std::vector{median}) {
    measured.seconds.push_back(1e-9 * ns * static_cast<double>(t.particles));
  }
  for (const auto& [name, value] : t.figures) measured.counters[name] = {value};
  measured.arithmetic = t.backend;
  return measured;
}

BenchmarkFile from_ours(const Results& results) {
  const Machine& m = results.machine;
  BenchmarkFile file{{{"host", m.host},
                      {"processor", m.cpu},
                      {"core count", m.cores > 0 ? std::to_string(m.cores) : ""},
                      {"build type", m.build_type}},
                     m.commit,
                     {},
                     results.equivalence};
  for (const RunRecord& run : results.runs) file.benchmarks.push_back(from_run(run));
  for (const Timing& timing : results.timings) file.benchmarks.push_back(from_timing(timing));
  std::map<std::string, std::size_t> uses;
  for (Measured& measured : file.benchmarks) {
    measured.name = numbered(measured.name, ++uses[measured.name]);
    measured.arithmetic += ", " + arithmetic_of(m);
  }
  return file;
}

}  // namespace

std::string numbered(const std::string& name, std::size_t n) {
  return n == 1 ? name : fmt::format("{} ({})", name, n);
}

BenchmarkFile read_benchmark_file(const std::filesystem::path& path) {
  const std::string source = results_file(path);
  const json root = parse_json(as_strict_json(read_text(source, max_results_bytes)), source);
  if (!root.is_object() || (!root.contains("benchmarks") && !root.contains("format"))) {
    throw InputError(source + " is neither our results.json nor Google Benchmark's JSON");
  }
  BenchmarkFile file = root.contains("benchmarks") ? from_google(root, source)
                                                   : from_ours(results_from(root, source));
  std::erase_if(file.setting, [](const auto& item) { return item.second.empty(); });
  return file;
}

}  // namespace sphbench
