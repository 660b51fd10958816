#pragma once

#include <chrono>
#include <exception>
#include <string>

namespace sphbench {

/// One line on a terminal with the fraction done and the time left, wiped at the end of its scope.
/// Where standard error is a log, it writes a line at the end, and one a minute until then.
class Progress {
 public:
  Progress(const std::string& label, bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// True on a terminal, where two at once would overwrite each other.
  static bool shares_one_line();
  void update(double fraction);
  auto callback() {
    return [this](double fraction) { update(fraction); };
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::string label_;
  bool quiet_, on_terminal_;
  int exceptions_at_start_ = std::uncaught_exceptions();
  Clock::time_point start_ = Clock::now(), shown_ = start_;
};

}  // namespace sphbench
