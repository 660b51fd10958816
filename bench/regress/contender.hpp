#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "bench/regress/settings.hpp"
#include "io/results/benchmark_file.hpp"

namespace sphbench {

/// A program that is timed a slice at a time. Its processes run on the cores that this one has.
/// Every call throws Broken if it crashes or hangs.
class Contender {
 public:
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  virtual ~Contender() = default;

  virtual std::vector<std::string> names() = 0;
  /// Its noise-free quantities, for a program whose slices do not carry them.
  virtual Measured count(const std::string& name) { return {name}; }
  /// Starts a round. A new process gets new addresses and pages, which move its times a little.
  virtual void relaunch() {}
  /// Sets a benchmark up. All sides start, on any core, before any is waited for.
  virtual void start_preparing(const std::string& /*name*/) {}
  virtual void finish_preparing(const std::string& /*name*/) {}
  /// One slice of each benchmark, in their order.
  virtual std::vector<Measured> time(std::span<const std::string> names) = 0;
  /// The same with a single repetition, where a slice has several.
  virtual std::vector<Measured> time_once(std::span<const std::string> names) {
    return time(names);
  }

  /// What has kept its launches from having addresses of their own, if anything.
  virtual std::string why_addresses_are_fixed() const { return {}; }

  /// How many slices a process can take in turns with others.
  virtual int slices_per_launch() const { return 1; }
  /// A launch costs so much that it should run every benchmark.
  virtual bool is_slow_to_start() const { return false; }
};

/// A program to compare, and what to call it in messages.
struct Entrant {
  std::string role, path;
  /// A private folder.
  std::filesystem::path scratch;
};

/// Any Google Benchmark program, launched once for each slice. `words` come before the flags.
std::unique_ptr<Contender> launched_program(const Entrant& entrant, std::vector<std::string> words,
                                            const RegressSettings& settings);

/// A build of sphbench that stays running as a timing worker. Null for one that has no such mode.
/// Workers that are given one `states` folder time their steps from the same particles.
std::unique_ptr<Contender> worker_program(const Entrant& entrant,
                                          const std::filesystem::path& states,
                                          const RegressSettings& settings);

/// What starts that worker.
std::vector<std::string> worker_command(const Entrant& entrant, const std::filesystem::path& states,
                                        const RegressSettings& settings);

/// The options of `sphbench bench` that choose the benchmarks.
std::vector<std::string> suite_options(const RegressSettings& settings);

}  // namespace sphbench
