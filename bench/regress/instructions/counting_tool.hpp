#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/outputs/scratch_folder.hpp"

namespace sphbench {

struct InstructionCount {
  double total = 0;
  /// Empty from a hardware counter.
  std::map<std::string, double> by_function{};
  /// The observer ended the program after this count.
  bool was_cut_short = false;

  void divide_by(double iterations);
};

/// A command and its variables.
struct CountedCommand {
  std::vector<std::string> command, environment;
};

/// Runs programs so that their timed loops are counted.
class CountingTool {
 public:
  /// Counts this perf event, given as observer.hpp says, or without one by valgrind. Throws
  /// InputError if this build has no observer.
  explicit CountingTool(std::string event = "");

  /// The event of the processor's instruction counter.
  static constexpr const char* retired_instructions = "0 1";

  bool uses_valgrind() const { return event_.empty(); }
  /// Whether it counts a known loop in full on this machine.
  bool works() const;

  /// Whether the observer finds a timed loop in a plain run of this command.
  bool sees_loop_of(std::vector<std::string> command, double timeout) const;

  /// The command, as it leaves its counts in `folder`. `run` is as observer.hpp says. Each `round`
  /// has another alignment of the stack and the heap.
  CountedCommand launch_of(std::vector<std::string> command, const std::filesystem::path& folder,
                           std::optional<int> run, std::size_t round = 0) const;
  /// Takes the latest count from that folder, if there is one.
  std::optional<InstructionCount> take_count(const std::filesystem::path& folder) const;

 private:
  std::vector<std::string> observer_variables(const std::filesystem::path& folder,
                                              std::optional<int> run) const;

  std::string event_;
  ScratchFolder library_folder_;
};

}  // namespace sphbench
