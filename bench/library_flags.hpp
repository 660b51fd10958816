#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/outputs/output_file.hpp"
#include "io/outputs/scratch_folder.hpp"

namespace sphbench {

/// Sets Google Benchmark's flags. It keeps pointers into them, so this must outlive the run.
class LibraryFlags {
 public:
  /// The library takes defaults from BENCHMARK_* variables; without `with_environment` those that
  /// choose or redirect the work are overridden. Throws InputError.
  LibraryFlags(const std::vector<std::string>& flags, bool with_environment);

  std::size_t repetitions() const { return repetitions_; }
  /// After the run: passes what the library wrote on to --benchmark_out.
  void deliver_output();

 private:
  /// The last that is given, else the environment's, else empty.
  std::string value_of(const std::string& flag, const char* variable) const;
  void spell_min_time_for_this_release();
  void divert_output();

  std::vector<std::string> words_{"sphbench"};
  std::vector<char*> pointers_;
  std::size_t repetitions_ = 1;
  std::optional<ScratchFolder> scratch_;
  std::optional<OutputFile> out_;
};

}  // namespace sphbench
