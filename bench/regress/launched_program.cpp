#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "bench/regress/benchmark_name.hpp"
#include "bench/regress/contender.hpp"
#include "bench/regress/launching.hpp"
#include "bench/regress/pairing.hpp"
#include "bench/regress/program_file.hpp"
#include "io/system/child_process.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// Shorter than a scheduler's turn, so that some repetition escapes a busy neighbour. Releases from
// 1.8 on prefer a unit here, but those before refuse one.
constexpr const char* min_time_flag = "--benchmark_min_time=0.001";
// What they print of that would pass for the cause of a crash.
constexpr std::string_view min_time_complaint =
    "-- LOG(0): Value passed to --benchmark_min_time should have a suffix. Eg., `30s` for "
    "30-seconds.";
constexpr int repetitions_in_a_slice = 4;
// The library reaches a MinTime by ever longer tries. For a benchmark that mostly sleeps it goes on
// to five times that, and its last try may overshoot.
constexpr double launch_over_own_seconds = 20;
// Above this, a launch for each benchmark would spend its time on starting.
constexpr double slow_start_seconds = 0.1;
// A million names.
constexpr std::size_t max_list_bytes = std::size_t{64} << 20;
// Linux takes 128 KiB in one argument, and std::regex a few thousand states.
constexpr std::size_t max_filter_bytes = 4000;

class LaunchedProgram final : public Contender {
 public:
  LaunchedProgram(Entrant entrant, std::vector<std::string> words, const RegressSettings& settings)
      : entrant_(std::move(entrant)), words_(std::move(words)), settings_(settings) {
    double seconds = 0;
    {
      const ScopedTimer timer(seconds);
      // Releases after 1.9.5 list in the format of their results.
      require_success(
          run({"--benchmark_list_tests=true", "--benchmark_format=console"}, settings.timeout),
          "listing its benchmarks", settings.timeout);
    }
    // sphbench measures the machine's limits in each launch.
    slow_start_ = seconds > slow_start_seconds || !words_.empty();
    std::istringstream lines(read_text(entrant_.scratch / "out", max_list_bytes));
    std::map<std::string, std::size_t> uses;
    for (std::string line; std::getline(lines, line);) {
      if (line.empty()) continue;
      names_.push_back(numbered(line, ++uses[line]));
      listed_as_[names_.back()] = line;
    }
  }

  std::vector<std::string> names() override { return names_; }
  bool is_slow_to_start() const override { return slow_start_; }

  std::string why_addresses_are_fixed() const override {
    if (addresses_ != Addresses::fixed) return {};
    return is_script(entrant_.path) ? "it is started by a script"
                                    : "it fails when started under another name";
  }

  std::vector<Measured> time(std::span<const std::string> names) override {
    return slices_of(names, repetitions_in_a_slice);
  }
  std::vector<Measured> time_once(std::span<const std::string> names) override {
    return slices_of(names, 1);
  }

 private:
  /// From 1.9.3 on the library turns randomisation off and starts argv[0] again, so every round
  /// would repeat one layout's luck. If argv[0] names no file, it carries on where it was loaded.
  enum class Addresses { random, random_if_renamed, fixed };

  std::filesystem::path slice_file() const { return entrant_.scratch / "slice.json"; }

  std::vector<Measured> slices_of(std::span<const std::string> names, int repetitions) {
    std::map<std::string, Measured> found;
    for (std::span<const std::string> rest = names; !rest.empty();) {
      std::string filter;
      std::size_t taken = 0;
      while (taken < rest.size() && filter.size() < max_filter_bytes) {
        filter += (filter.empty() ? "^(" : "|") + literal_pattern(listed_as_.at(rest[taken++]));
      }
      const std::vector<std::string> flags{"--benchmark_filter=" + filter + ")$", min_time_flag,
                                           fmt::format("--benchmark_repetitions={}", repetitions),
                                           "--benchmark_out=" + slice_file().string(),
                                           "--benchmark_out_format=json"};
      for (Measured& measured : launch_at_new_addresses(flags, rest.first(taken))) {
        found.emplace(measured.name, std::move(measured));
      }
      rest = rest.subspan(taken);
    }
    std::vector<Measured> slices;
    slices.reserve(names.size());
    for (const std::string& name : names) {
      // A line that the program printed beside its list is no benchmark.
      slices.push_back(found.contains(name) ? found[name]
                                            : Measured{.name = name, .error = "gave no result"});
    }
    return slices;
  }

  std::vector<Measured> launch_at_new_addresses(const std::vector<std::string>& flags,
                                                std::span<const std::string> names) {
    const auto all_ran = [&](const std::vector<Measured>& slices) {
      return slices.size() >= names.size() &&
             std::all_of(slices.begin(), slices.end(),
                         [](const Measured& slice) { return slice.error.empty(); });
    };
    if (addresses_ == Addresses::random_if_renamed) {
      try {
        std::vector<Measured> slices = launch(flags, names, entrant_.path + " (not restarted)");
        if (all_ran(slices)) return slices;
      } catch (const Broken&) {
        // It may find its data by its name. Any other fault shows again below.
      }
    }
    std::vector<Measured> slices = launch(flags, names, "");
    if (addresses_ == Addresses::random_if_renamed) {
      if (all_ran(slices)) addresses_ = Addresses::fixed;
    } else if (addresses_ == Addresses::random && !slices.empty() &&
               slices[0].library.randomises_addresses == false) {
      addresses_ = is_script(entrant_.path) ? Addresses::fixed : Addresses::random_if_renamed;
    }
    return slices;
  }

  std::vector<Measured> launch(const std::vector<std::string>& flags,
                               std::span<const std::string> names, const std::string& alias) {
    double timeout = 0;
    for (const std::string& name : names) {
      timeout += settings_.timeout +
                 (settings_.timeout_is_given ? 0 : launch_over_own_seconds * own_seconds(name));
    }
    std::filesystem::remove(slice_file());
    const int code = run(flags, timeout, alias);
    std::string task = "running " + (names.size() == 1 ? names[0] : "its benchmarks");
    if (const std::string setting = own_length_setting(names[0]);
        code == timed_out && names.size() == 1 && !setting.empty()) {
      task += fmt::format(", whose own {} no flag can shorten", setting);
    }
    require_success(code, task, timeout);
    if (!std::filesystem::exists(slice_file()) || std::filesystem::is_empty(slice_file()))
      return {};
    try {
      return read_benchmark_file(slice_file()).benchmarks;
    } catch (const InputError& error) {
      throw Broken(fmt::format("while {}, the {} wrote no valid result: {}", task, entrant_.role,
                               error.what()));
    }
  }

  int run(const std::vector<std::string>& flags, double timeout, const std::string& alias = "") {
    std::vector<std::string> command{entrant_.path};
    command.insert(command.end(), words_.begin(), words_.end());
    command.insert(command.end(), flags.begin(), flags.end());
    return ChildProcess(command, {random_stack_shift()}, entrant_.scratch / "out",
                        entrant_.scratch / "err", alias)
        .wait(timeout);
  }

  void require_success(int code, const std::string& task, double timeout) const {
    if (code == 0) return;
    std::string end = describe_end(code, timeout, entrant_.scratch / "err");
    for (std::size_t at = 0; (at = end.find(min_time_complaint, at)) != std::string::npos;) {
      end.erase(at, min_time_complaint.size());
    }
    if (end.ends_with("last words: ")) end.erase(end.rfind(';'));
    throw Broken(fmt::format("while {}, the {} {}", task, entrant_.role, end));
  }

  Entrant entrant_;
  std::vector<std::string> words_;
  const RegressSettings& settings_;
  bool slow_start_ = false;
  Addresses addresses_ = Addresses::random;
  std::vector<std::string> names_;
  std::map<std::string, std::string> listed_as_;
};

}  // namespace

std::unique_ptr<Contender> launched_program(const Entrant& entrant, std::vector<std::string> words,
                                            const RegressSettings& settings) {
  return std::make_unique<LaunchedProgram>(entrant, std::move(words), settings);
}

}  // namespace sphbench
