#pragma once

#include <chrono>
#include <string>

namespace sphbench {

/// One line on a terminal with the fraction done and the time left, wiped at the end of its scope.
/// It shows nothing when standard error is not a terminal.
class Progress {
 public:
  Progress(const std::string& label, bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(double fraction);
  auto callback() {
    return [this](double fraction) { update(fraction); };
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::string label_;
  bool visible_;
  Clock::time_point start_ = Clock::now(), shown_ = start_;
};

}  // namespace sphbench
