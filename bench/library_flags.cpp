#include "bench/library_flags.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <system_error>

#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {

// Each keeps its figures in memory.
constexpr double max_repetitions = 1e6;
// As for any results that we read.
constexpr std::size_t max_library_output_bytes = std::size_t{1} << 30;

LibraryFlags::LibraryFlags(const std::vector<std::string>& flags, bool with_environment) {
  if (!with_environment) {
    for (const std::string flag : {"filter=.", "out=", "list_tests=false", "repetitions=1",
                                   "min_warmup_time=0", "format=console"}) {
      words_.push_back("--benchmark_" + flag);
    }
    if (SPHBENCH_BENCHMARK_HAS_DRY_RUN) words_.emplace_back("--benchmark_dry_run=false");
    words_.emplace_back("--benchmark_min_time=0.5");
  }
  words_.insert(words_.end(), flags.begin(), flags.end());
  spell_min_time_for_this_release();
  divert_output();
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

  // The library does not check this, and would time nothing.
  if (const std::string text = value_of("repetitions", "BENCHMARK_REPETITIONS"); !text.empty()) {
    const double number = parse_number(text).value_or(0);
    if (!(number >= 1 && number <= max_repetitions))
      throw InputError(
          fmt::format("--benchmark_repetitions must be from 1 to {:g}", max_repetitions));
    repetitions_ = static_cast<std::size_t>(number);
  }
}

/// 1.7 refuses "0.1s", and later releases complain of "0.1" and take a bad value for 0.
void LibraryFlags::spell_min_time_for_this_release() {
  const std::string given = value_of("min_time", "BENCHMARK_MIN_TIME");
  if (given.empty()) return;
  const bool counts = given.ends_with('x');
  const std::string digits =
      given.substr(0, given.size() - (counts || given.ends_with('s') ? 1 : 0));
  const double number = parse_number(digits).value_or(-1);
  if (!(number >= (counts ? 1 : 0)) || !std::isfinite(number) ||
      (counts && number != std::floor(number))) {
    throw InputError("bad value for --benchmark_min_time: give seconds, as 0.1 or 0.1s");
  }
  if (counts && !SPHBENCH_BENCHMARK_TAKES_UNITS) {
    throw InputError("--benchmark_min_time=" + given +
                     " needs a build with Google Benchmark 1.8 or later; give seconds");
  }
  std::erase_if(words_,
                [](const std::string& word) { return word.starts_with("--benchmark_min_time="); });
  words_.push_back(counts ? fmt::format("--benchmark_min_time={:.0f}x", number)
                          : fmt::format("--benchmark_min_time={}{}", number,
                                        SPHBENCH_BENCHMARK_TAKES_UNITS ? "s" : ""));
}

/// The library would empty the file at once, even one behind `>>`, and overlook a failed write.
void LibraryFlags::divert_output() {
  const std::string out = value_of("out", "BENCHMARK_OUT");
  if (out.empty()) return;
  try {
    out_.emplace(out);
  } catch (const std::system_error& error) {
    throw InputError(std::string("--benchmark_out: ") + error.what());
  }
  words_.push_back("--benchmark_out=" + (scratch_.emplace().path() / "out").string());
}

void LibraryFlags::deliver_output() {
  if (!out_ || !scratch_) return;
  const std::filesystem::path written = scratch_->path() / "out";
  // It only listed the names.
  if (!std::filesystem::exists(written) || std::filesystem::is_empty(written)) return;
  out_->write(read_bytes(written, max_library_output_bytes));
  out_->commit();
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
