#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "bench/regress/contender.hpp"
#include "bench/regress/pairing.hpp"
#include "io/child_process.hpp"
#include "io/text_file.hpp"

namespace sphbench {
namespace {

// Shorter than a scheduler's turn, so that some repetition escapes a busy neighbour. Releases from
// 1.8 on prefer a unit here, but those before refuse one.
constexpr const char* min_time_flag = "--benchmark_min_time=0.001";
constexpr const char* repetitions_flag = "--benchmark_repetitions=4";
// Above this, a launch for each benchmark would spend its time on starting.
constexpr double slow_start_seconds = 0.1;
// A million names.
constexpr std::size_t max_list_bytes = std::size_t{64} << 20;
// Linux takes 128 KiB in one argument, and std::regex a few thousand states.
constexpr std::size_t max_filter_bytes = 4000;

std::string literal_pattern(const std::string& name) {
  std::string pattern;
  for (const char c : name) {
    // The closing brackets are plain by themselves, and libstdc++ refuses them escaped.
    if (std::string_view(".[\\()*+?{|^$").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  return pattern;
}

class LaunchedProgram final : public Contender {
 public:
  LaunchedProgram(Entrant entrant, std::vector<std::string> words, const RegressSettings& settings)
      : entrant_(std::move(entrant)), words_(std::move(words)), settings_(settings) {
    double seconds = 0;
    {
      const ScopedTimer timer(seconds);
      run({"--benchmark_list_tests=true"}, "listing its benchmarks");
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

  std::vector<Measured> time(std::span<const std::string> names) override {
    std::map<std::string, Measured> found;
    for (std::span<const std::string> rest = names; !rest.empty();) {
      std::string filter;
      const std::string task = "running " + (rest.size() == 1 ? rest[0] : "its benchmarks");
      const std::size_t before = rest.size();
      for (; !rest.empty() && filter.size() < max_filter_bytes; rest = rest.subspan(1)) {
        filter += (filter.empty() ? "^(" : "|") + literal_pattern(listed_as_.at(rest[0]));
      }
      for (Measured& measured : launch(filter + ")$", task, before - rest.size())) {
        found.emplace(measured.name, std::move(measured));
      }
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

 private:
  std::vector<Measured> launch(const std::string& filter, const std::string& task,
                               std::size_t benchmarks) const {
    const std::filesystem::path file = entrant_.scratch / "slice.json";
    std::filesystem::remove(file);
    run({"--benchmark_filter=" + filter, min_time_flag, repetitions_flag,
         "--benchmark_out=" + file.string(), "--benchmark_out_format=json"},
        task, benchmarks);
    if (!std::filesystem::exists(file) || std::filesystem::is_empty(file)) return {};
    try {
      return read_benchmark_file(file).benchmarks;
    } catch (const InputError& error) {
      throw Broken(fmt::format("while {}, the {} wrote no valid result: {}", task, entrant_.role,
                               error.what()));
    }
  }

  void run(const std::vector<std::string>& flags, const std::string& task,
           std::size_t benchmarks = 1) const {
    const double timeout = settings_.timeout * static_cast<double>(benchmarks);
    std::vector<std::string> command{entrant_.path};
    command.insert(command.end(), words_.begin(), words_.end());
    command.insert(command.end(), flags.begin(), flags.end());
    const std::filesystem::path log = entrant_.scratch / "err";
    const int code = run_child(command, {}, entrant_.scratch / "out", log, timeout);
    if (code == 0) return;
    throw Broken(
        fmt::format("while {}, the {} {}", task, entrant_.role, describe_end(code, timeout, log)));
  }

  Entrant entrant_;
  std::vector<std::string> words_;
  const RegressSettings& settings_;
  bool slow_start_ = false;
  std::vector<std::string> names_;
  std::map<std::string, std::string> listed_as_;
};

}  // namespace

std::unique_ptr<Contender> launched_program(const Entrant& entrant, std::vector<std::string> words,
                                            const RegressSettings& settings) {
  return std::make_unique<LaunchedProgram>(entrant, std::move(words), settings);
}

}  // namespace sphbench
