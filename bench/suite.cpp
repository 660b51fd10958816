#include "bench/suite.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <optional>

#include "bench/library_flags.hpp"
#include "io/system/machine.hpp"
#include "kernels/base/errors.hpp"
#include "verification/runs/step_label.hpp"

namespace sphbench {
namespace {

class SilentReporter : public benchmark::BenchmarkReporter {
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

/// What `regress` needs to know of a build, in Google Benchmark's own JSON.
void add_context() {
  const Machine machine = describe_machine();
  benchmark::AddCustomContext("build_type", machine.build_type);
  benchmark::AddCustomContext("arithmetic", arithmetic_of(machine));
  benchmark::AddCustomContext("commit", machine.commit);
}

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what is registered.
class Suite {
 public:
  explicit Suite(const SuiteRequest& request)
      : request_(request), workloads_(request.threads, request.with_limits) {
    for (const SuiteEntry& entry : suite_entries(request)) add(entry);
  }
  Suite(const Suite&) = delete;
  Suite& operator=(const Suite&) = delete;
  ~Suite() { benchmark::ClearRegisteredBenchmarks(); }

  std::vector<Timing> timings(std::size_t repetitions) {
    std::vector<Timing> result;
    for (Entry& entry : entries_) {
      if (entry.samples.empty()) continue;
      // A warm-up of the final length comes first.
      while (entry.samples.size() > repetitions) entry.samples.erase(entry.samples.begin());
      for (const auto& sample : entry.samples) {
        entry.timing.repetitions.push_back(sample.at("ns_per_particle"));
      }
      std::sort(entry.samples.begin(), entry.samples.end(), [](const auto& a, const auto& b) {
        return a.at("ns_per_particle") < b.at("ns_per_particle");
      });
      entry.timing.figures = entry.samples[(entry.samples.size() - 1) / 2];
      result.push_back(entry.timing);
    }
    return result;
  }

 private:
  struct Entry : SuiteEntry {
    /// One for each repetition.
    std::vector<std::map<std::string, double>> samples{};
    benchmark::IterationCount iterations = 0;
  };

  void add(const SuiteEntry& entry) {
    const auto measure_entry = [this, index = entries_.size()](benchmark::State& state) {
      measure(index, state);
    };
    auto* registered = benchmark::RegisterBenchmark(entry.name().c_str(), measure_entry);
    registered->UseManualTime()->Unit(benchmark::kMillisecond);
    if (request_.min_time > 0) registered->MinTime(request_.min_time);
    entries_.push_back({entry});
  }

  void measure(std::size_t index, benchmark::State& state) {
    Entry& entry = entries_[index];
    if (index != current_) {
      workload_ = {};
      workload_ = entry.make(workloads_);
      workload_.repeat();  // Warms the caches and the lists.
      current_ = index;
      if (request_.on_progress) {
        request_.on_progress(static_cast<double>(index) / static_cast<double>(entries_.size()));
      }
    }
    double total = 0;
    for ([[maybe_unused]] auto iteration : state) {
      const double seconds = workload_.repeat();
      state.SetIterationTime(seconds);
      total += seconds;
    }
    const double mean = total / static_cast<double>(state.iterations());
    std::map<std::string, double> figures = workload_.figures(mean);
    figures["ns_per_particle"] = 1e9 * mean / static_cast<double>(workload_.particles);
    for (const auto& [name, value] : figures) {
      if (name.find("_limit_") == std::string::npos) state.counters[name] = value;
    }
    // The library first tries ever longer runs; only those of the final length count.
    if (state.iterations() != entry.iterations) entry.samples.clear();
    entry.iterations = state.iterations();
    entry.samples.push_back(std::move(figures));
    entry.timing.particles = workload_.particles;
  }

  const SuiteRequest& request_;
  Workloads workloads_;
  std::vector<Entry> entries_;
  std::optional<std::size_t> current_;
  Workload workload_;
};

}  // namespace

std::string SuiteEntry::name() const {
  return fmt::format("{}/{}/{}/{}", timing.kind, timing.subject, timing.backend, timing.particles);
}

std::vector<SuiteEntry> suite_entries(const SuiteRequest& request) {
  std::vector<SuiteEntry> entries;
  for (const std::size_t size : request.pass_sizes) {
    for (const Backend& backend : request.backends) {
      for (const std::string& name : pass_workload_names()) {
        entries.push_back({{"pass", name, backend.name, size, request.threads, {}},
                           [=](Workloads& w) { return w.pass(name, backend, size); }});
      }
    }
  }
  for (const std::size_t size : request.step_sizes) {
    const auto add_steps = [&](const SolverSettings& settings, Preset preset) {
      for (const Backend& backend : request.backends) {
        entries.push_back(
            {{"step", step_label(settings, preset), backend.name, size, request.threads, {}},
             [=](Workloads& w) { return w.step(settings, backend, size, preset); }});
      }
    };
    for (const SolverSettings& settings : request.solvers) add_steps(settings, Preset::published);
    for (const SolverSettings& settings : request.solvers) {
      if (request.with_accurate_steps && takes_accurate_preset(settings))
        add_steps(settings, Preset::accurate);
    }
  }
  return entries;
}

std::vector<Timing> run_suite(const SuiteRequest& request) {
  LibraryFlags flags(request.benchmark_flags, request.with_environment);
  Suite suite(request);
  static std::once_flag once;
  std::call_once(once, add_context);
  SilentReporter silent;
  if (benchmark::RunSpecifiedBenchmarks(request.display ? nullptr : &silent) == 0) {
    throw InputError("no benchmark matches the filter; --benchmark_list_tests shows their names");
  }
  flags.deliver_output();
  return suite.timings(flags.repetitions());
}
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)

}  // namespace sphbench
