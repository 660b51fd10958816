#include "bench/regress/instructions/counted_program.hpp"

#include <fmt/format.h>

#include <csignal>

#include "bench/regress/benchmark_name.hpp"
#include "bench/regress/launching.hpp"
#include "bench/regress/pairing.hpp"
#include "io/system/child_process.hpp"
#include "os/observer.hpp"

namespace sphbench {
namespace {

// Of the counted run. The timer's own hundred instructions are then under a thousandth of it.
constexpr double least_run_seconds = 5e-5;
// A longer iteration is counted the first time, since a cold start adds little to it.
constexpr double long_iteration_seconds = 5e-3;
// A loop that the compiler has removed takes no time, however long it is.
constexpr int latest_counted_run = 6;
// Valgrind slows a program by up to hundreds of times, but most of a timeout is slack.
constexpr double counting_timeouts = 10;

double counting_timeout(const RegressSettings& settings) {
  return settings.timeout * (settings.timeout_is_given ? 1 : counting_timeouts);
}

[[noreturn]] void throw_uncounted(const Entrant& entrant, const std::string& name, int code,
                                  double timeout) {
  const std::string end = describe_end(code, timeout, entrant.scratch / "err");
  if (end.find("unknown request") != std::string::npos)
    throw Broken("the " + entrant.role + " is a build of sphbench that is too old to be counted");
  throw Broken(
      fmt::format("while counting {}, the {} {}{}", name, entrant.role, end,
                  code == 128 + SIGILL ? "; valgrind has no AVX-512, so build without it" : ""));
}

/// Run k has 10^k iterations. A benchmark that sets its own length keeps to that.
int run_to_count(const Measured& native) {
  if (number_in_name(native.name, "iterations") || number_in_name(native.name, "min_time"))
    return observer::last_run;
  // Not the real time, which a busy neighbour would lengthen.
  const double seconds = native.cpu_seconds;
  if (!(seconds < long_iteration_seconds)) return 0;
  const double run = std::ceil(std::log10(least_run_seconds / seconds));
  return static_cast<int>(std::clamp<double>(run, 1, latest_counted_run));
}

class CountedLaunches final : public CountedProgram {
 public:
  CountedLaunches(Entrant entrant, const CountingTool& tool, const RegressSettings& settings)
      : entrant_(std::move(entrant)), tool_(tool), timeout_(counting_timeout(settings)) {}

  void relaunch(std::size_t round) override { round_ = round; }

  void start(const Measured& native) override {
    name_ = native.name;
    run_ = run_to_count(native);
    const std::string filter = "--benchmark_filter=^(" + literal_pattern(name_) + ")$";
    // Without the observer, nothing would end the run below.
    is_observed_ =
        is_observed_ ||
        tool_.sees_loop_of({entrant_.path, filter, "--benchmark_min_time=0.0001"}, timeout_);
    if (!is_observed_) {
      throw Broken(
          fmt::format("no timed loop was seen in the {}; to be counted, a program must be linked "
                      "dynamically to the C "
                      "library, and leave LD_PRELOAD as it is",
                      entrant_.role));
    }
    std::filesystem::remove(result_file());
    const CountedCommand launch = tool_.launch_of(
        {entrant_.path, filter, fmt::format("--benchmark_min_time={}", observer::endless_seconds),
         "--benchmark_repetitions=1", "--benchmark_out=" + result_file().string(),
         "--benchmark_out_format=json"},
        entrant_.scratch, run_, round_);
    process_.emplace(launch.command, launch.environment, entrant_.scratch / "out",
                     entrant_.scratch / "err");
  }

  std::optional<InstructionCount> finish() override {
    if (const int code = process_->wait(timeout_); code != 0)
      throw_uncounted(entrant_, name_, code, timeout_);
    std::optional<InstructionCount> count = tool_.take_count(entrant_.scratch);
    if (!count) return std::nullopt;
    const std::optional<double> iterations =
        count->was_cut_short ? std::pow(10, run_) : reported_iterations();
    if (!iterations) return std::nullopt;
    count->divide_by(*iterations);
    return count;
  }

 private:
  std::filesystem::path result_file() const { return entrant_.scratch / "counted.json"; }

  std::optional<double> reported_iterations() const {
    try {
      const std::vector<Measured> reported = read_benchmark_file(result_file()).benchmarks;
      if (reported.empty() || !reported[0].error.empty()) return std::nullopt;
      // A file of aggregates alone does not say.
      return reported[0].seconds.empty() ? number_in_name(name_, "iterations")
                                         : reported[0].loop_iterations;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  Entrant entrant_;
  const CountingTool& tool_;
  double timeout_;
  std::string name_;
  int run_ = 0;
  std::size_t round_ = 0;
  bool is_observed_ = false;
  std::optional<ChildProcess> process_;
};

class CountedWorker final : public CountedProgram {
 public:
  CountedWorker(Entrant entrant, const std::filesystem::path& states, const CountingTool& tool,
                const RegressSettings& settings)
      : entrant_(std::move(entrant)),
        tool_(tool),
        timeout_(counting_timeout(settings)),
        command_(worker_command(entrant_, states, settings)) {}

  void relaunch(std::size_t round) override {
    process_.reset();
    round_ = round;
  }

  void start(const Measured& native) override {
    name_ = native.name;
    if (!process_) {
      const CountedCommand launch =
          tool_.launch_of(command_, entrant_.scratch, std::nullopt, round_);
      process_.emplace(launch.command, launch.environment, "", entrant_.scratch / "err");
    }
    process_->send_line("mark " + name_);
  }

  std::optional<InstructionCount> finish() override {
    // One that has closed its end is about to exit.
    if (!process_->receive_line(timeout_))
      throw_uncounted(entrant_, name_, process_->wait(5), timeout_);
    return tool_.take_count(entrant_.scratch);
  }

 private:
  Entrant entrant_;
  const CountingTool& tool_;
  double timeout_;
  std::vector<std::string> command_;
  std::size_t round_ = 0;
  std::string name_;
  std::optional<ChildProcess> process_;
};

}  // namespace

std::unique_ptr<CountedProgram> counted_launches(const Entrant& entrant, const CountingTool& tool,
                                                 const RegressSettings& settings) {
  return std::make_unique<CountedLaunches>(entrant, tool, settings);
}

std::unique_ptr<CountedProgram> counted_worker(const Entrant& entrant,
                                               const std::filesystem::path& states,
                                               const CountingTool& tool,
                                               const RegressSettings& settings) {
  return std::make_unique<CountedWorker>(entrant, states, tool, settings);
}

}  // namespace sphbench
