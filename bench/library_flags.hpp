#pragma once

#include <string>
#include <vector>

namespace sphbench {

/// Sets Google Benchmark's flags. It keeps pointers into them, so this must outlive the run.
class LibraryFlags {
 public:
  /// The library takes defaults from BENCHMARK_* variables; without `with_environment` those that
  /// choose or redirect the work are overridden. Throws InputError.
  LibraryFlags(const std::vector<std::string>& flags, bool with_environment);

  std::size_t repetitions() const { return repetitions_; }

 private:
  /// The last that is given, else the environment's, else empty.
  std::string value_of(const std::string& flag, const char* variable) const;

  std::vector<std::string> words_{"sphbench"};
  std::vector<char*> pointers_;
  std::size_t repetitions_ = 1;
};

}  // namespace sphbench
