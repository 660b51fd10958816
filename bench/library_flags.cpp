#include "bench/library_flags.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cstdlib>
#include <fstream>

#include "io/number.hpp"
#include "kernels/errors.hpp"

namespace sphbench {

// Each keeps its figures in memory.
constexpr double max_repetitions = 1e6;

LibraryFlags::LibraryFlags(const std::vector<std::string>& flags, bool with_environment) {
  if (!with_environment) {
    for (const std::string flag : {"filter=.", "out=", "list_tests=false", "repetitions=1",
                                   "min_warmup_time=0", "format=console"}) {
      words_.push_back("--benchmark_" + flag);
    }
  }
  words_.insert(words_.end(), flags.begin(), flags.end());
  for (std::string& word : words_) pointers_.push_back(word.data());
  int count = static_cast<int>(pointers_.size());
  // The library calls this and exits with 0 when it dislikes a flag's value.
  const auto refuse = [] {
    throw InputError("bad value for a --benchmark_ flag; see `sphbench bench --help`");
  };
  benchmark::Initialize(&count, pointers_.data(), refuse);
  if (count > 1) {
    throw InputError(fmt::format("bad option '{}'; see `sphbench bench --help`", pointers_[1]));
  }

  // The library checks neither of these: it times nothing, or exits with our code for a failure.
  if (const std::string text = value_of("repetitions", "BENCHMARK_REPETITIONS"); !text.empty()) {
    const double number = parse_number(text).value_or(0);
    if (!(number >= 1 && number <= max_repetitions))
      throw InputError(
          fmt::format("--benchmark_repetitions must be from 1 to {:g}", max_repetitions));
    repetitions_ = static_cast<std::size_t>(number);
  }
  const std::string out = value_of("out", "BENCHMARK_OUT");
  if (!out.empty() && !std::ofstream(out, std::ios::app))
    throw InputError("--benchmark_out: cannot write " + out);
}

std::string LibraryFlags::value_of(const std::string& flag, const char* variable) const {
  const char* const preset = std::getenv(variable);
  std::string value = preset == nullptr ? "" : preset;
  const std::string start = "--benchmark_" + flag + '=';
  for (const std::string& word : words_) {
    if (word.starts_with(start)) value = word.substr(start.size());
  }
  return value;
}

}  // namespace sphbench
