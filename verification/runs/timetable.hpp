#pragma once

#include <algorithm>
#include <cmath>

#include "solvers/state/archive.hpp"

namespace sphbench {

/// The times on which a run's steps are to end: those of its frames, and its end.
class Timetable {
 public:
  /// A rate of 0 means no frames at fixed times.
  Timetable(double end, double frames_per_second) : end_(end), rate_(frames_per_second) {}

  double next_stop() const { return std::min(end_, next_frame()); }

  /// Follows a step of `dt` that ended at `time`. A fixed step cannot land on a frame's time, so
  /// the nearest state stands for it.
  bool is_frame_due(double time, double dt) {
    const bool due = time + dt / 2 >= next_frame();
    if (due) frames_ = std::max(frames_ + 1, std::floor((time + dt / 2) * rate_));
    dt_ = dt;
    return due;
  }

  void keep(const Archive& archive) {
    archive("frames", frames_);
    archive("dt", dt_);
  }

 private:
  /// The last state stands for a frame just before it, which would leave a tiny step.
  double next_frame() const {
    if (rate_ == 0) return HUGE_VAL;
    const double time = (frames_ + 1) / rate_;
    return end_ - time > std::max(dt_, 1e-3 / rate_) / 2 ? time : HUGE_VAL;
  }

  double end_, rate_;
  double frames_ = 0, dt_ = 0;
};

}  // namespace sphbench
