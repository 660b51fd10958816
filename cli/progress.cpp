#include "cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "reports/escape.hpp"

namespace sphbench {
namespace {

constexpr std::chrono::milliseconds refresh_interval{200};
constexpr const char* wipe_line = "\r\033[K";

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Progress::Progress(const std::string& label, bool quiet)
    : label_(printable(label)), visible_(!quiet && isatty(STDERR_FILENO) == 1) {
  if (visible_) fmt::print(stderr, "{}{}", wipe_line, label_);
}

Progress::~Progress() {
  if (visible_) std::fputs(wipe_line, stderr);
}

void Progress::update(double fraction) {
  const Clock::time_point now = Clock::now();
  if (!visible_ || fraction <= 0 || now - shown_ < refresh_interval) return;
  shown_ = now;
  fraction = std::min(fraction, 1.0);
  const double left =
      std::chrono::duration<double>(now - start_).count() * (1 - fraction) / fraction;
  fmt::print(stderr, "{}{}  {:.0f}%, {} left", wipe_line, label_, 100 * fraction,
             duration_text(left));
}

}  // namespace sphbench
