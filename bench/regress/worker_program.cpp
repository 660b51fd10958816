#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "bench/regress/contender.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/timing_worker.hpp"
#include "io/system/child_process.hpp"

namespace sphbench {
namespace {

using nlohmann::json;

// Enough that their median sheds the few that straddle a change of the machine's speed.
constexpr int slices = 5;
// A program that has closed its end is about to exit.
constexpr double exit_seconds = 1;

class WorkerProgram final : public Contender {
 public:
  WorkerProgram(Entrant entrant, const std::filesystem::path& states,
                const RegressSettings& settings)
      : entrant_(std::move(entrant)),
        settings_(settings),
        command_(worker_command(entrant_, states, settings)) {}

  /// False if it refuses the option, as releases without a timing worker do.
  bool greet() {
    relaunch();
    process_->send_line("list");
    return process_->receive_line(settings_.timeout).has_value();
  }

  std::vector<std::string> names() override {
    return ask("list", "listing its benchmarks").value("names", std::vector<std::string>{});
  }

  void relaunch() override {
    // Idle threads that spin on would take the cores from the next program.
    process_.emplace(command_, std::vector<std::string>{"GOMP_SPINCOUNT=10000"}, "", log());
  }

  int slices_per_launch() const override { return slices; }

  Measured count(const std::string& name) override {
    const json counted = ask("count " + name, "running " + name);
    Measured measured{.name = name, .arithmetic = counted.value("arithmetic", "")};
    for (const auto& [counter, value] : counted.at("counters").items()) {
      measured.counters[counter] = {value.is_number() ? value.get<double>() : NAN};
    }
    return measured;
  }

  void start_preparing(const std::string& name) override {
    process_->share_affinity();
    process_->send_line("time " + name);
  }

  void finish_preparing(const std::string& name) override {
    answer("running " + name);
    process_->share_affinity();
  }

  std::vector<Measured> time(std::span<const std::string> names) override {
    std::vector<Measured> result;
    result.reserve(names.size());
    for (const std::string& name : names) {
      result.push_back({name, {ask("time " + name, "running " + name).value("seconds", 0.0)}});
    }
    return result;
  }

 private:
  std::filesystem::path log() const { return entrant_.scratch / "err"; }

  json ask(const std::string& request, const std::string& task) {
    process_->send_line(request);
    return answer(task);
  }

  json answer(const std::string& task) {
    const std::optional<std::string> line = process_->receive_line(settings_.timeout);
    if (!line) {
      throw Broken(
          fmt::format("while {}, the {} {}", task, entrant_.role,
                      describe_end(process_->wait(exit_seconds), settings_.timeout, log())));
    }
    json parsed = json::parse(*line, nullptr, false);
    if (!parsed.is_object() || parsed["protocol"] != timing_protocol) {
      throw Broken(fmt::format("while {}, the {} did not answer in timing protocol {}", task,
                               entrant_.role, timing_protocol));
    }
    return parsed;
  }

  Entrant entrant_;
  const RegressSettings& settings_;
  std::vector<std::string> command_;
  std::optional<ChildProcess> process_;
};

}  // namespace

std::vector<std::string> suite_options(const RegressSettings& settings) {
  std::vector<std::string> options{
      fmt::format("--threads={}", settings.threads),
      fmt::format("--particles={}", fmt::join(settings.particles, ",")),
      "--pressure-solve=" + settings.pressure_solve,
      settings.backends.empty() ? "--backend=auto"
                                : fmt::format("--backend={}", fmt::join(settings.backends, ","))};
  if (!settings.solvers.empty()) {
    options.push_back(fmt::format("--solver={}", fmt::join(settings.solvers, ",")));
  }
  return options;
}

std::vector<std::string> worker_command(const Entrant& entrant, const std::filesystem::path& states,
                                        const RegressSettings& settings) {
  std::vector<std::string> command = suite_options(settings);
  command.insert(command.begin(), {entrant.path, "bench", "--serve", states.string()});
  return command;
}

std::unique_ptr<Contender> worker_program(const Entrant& entrant,
                                          const std::filesystem::path& states,
                                          const RegressSettings& settings) {
  auto program = std::make_unique<WorkerProgram>(entrant, states, settings);
  return program->greet() ? std::move(program) : nullptr;
}

}  // namespace sphbench
