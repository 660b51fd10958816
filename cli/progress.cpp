#include "cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "reports/escape.hpp"

namespace sphbench {
namespace {

constexpr std::chrono::milliseconds refresh_interval{200};
// CI services end a job that has been silent for ten minutes or so.
constexpr std::chrono::milliseconds log_interval = std::chrono::minutes(1);
constexpr const char* wipe_line = "\r\033[K";

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Progress::Progress(const std::string& label, bool quiet)
    : label_(printable(label)), quiet_(quiet), on_terminal_(shares_one_line()) {
  label_.erase(label_.find_last_not_of(' ') + 1);
  if (!quiet_ && on_terminal_) fmt::print(stderr, "{}{}", wipe_line, label_);
}

Progress::~Progress() {
  if (quiet_) return;
  if (on_terminal_) {
    std::fputs(wipe_line, stderr);
  } else if (std::uncaught_exceptions() == exceptions_at_start_) {
    // Standard error has no buffer. Unlike fmt::print, this cannot throw.
    std::fprintf(stderr, "%s: ended after %.1f s\n", label_.c_str(),
                 std::chrono::duration<double>(Clock::now() - start_).count());
  }
}

bool Progress::shares_one_line() {
  return isatty(STDERR_FILENO) == 1;
}

void Progress::update(double fraction) {
  const Clock::time_point now = Clock::now();
  if (quiet_ || fraction <= 0 || now - shown_ < (on_terminal_ ? refresh_interval : log_interval)) {
    return;
  }
  shown_ = now;
  fraction = std::min(fraction, 1.0);
  const double left =
      std::chrono::duration<double>(now - start_).count() * (1 - fraction) / fraction;
  const std::string line =
      fmt::format("{}  {:.0f}%, {} left", label_, 100 * fraction, duration_text(left));
  std::fputs((on_terminal_ ? wipe_line + line : line + '\n').c_str(), stderr);
}

}  // namespace sphbench
