#pragma once

#include <algorithm>
#include <cstddef>

namespace sphbench {

/// Judges whether a thread shares its core, from the time that it runs and the time that it loses.
/// All times are in seconds.
class Crowding {
 public:
  /// Any one thread that loses its core holds up all, so larger teams tolerate less. Beside a busy
  /// process a thread loses as long as it runs, and beside a system's chores under a hundredth.
  explicit Crowding(std::size_t threads)
      : tolerated_(std::max(0.4 / static_cast<double>(threads), 0.03)) {}

  void record(double ran, double lost) {
    debt_ = std::clamp(debt_ + std::min(lost, longest_loss) - tolerated_ * ran, 0.0, crowded_from);
    calm_ = debt_ > 0 ? calm_ : calm_ + ran;
    if (calm_ > forgiven_after) rest_ = shortest_rest;
  }

  bool crowded() const { return debt_ >= crowded_from; }
  bool calm() const { return debt_ == 0; }

  /// How long to stay away. It grows while each return finds the core still shared.
  double take_rest() {
    const double rest = rest_;
    rest_ = std::min(4 * rest_, longest_rest);
    debt_ = crowded_from / 2;
    calm_ = 0;
    return rest;
  }

 private:
  /// About a scheduler's time slice. A loop waits for a thread only once, however long it is, and
  /// one pause alone must not count as a crowd.
  static constexpr double longest_loss = 0.004;
  static constexpr double crowded_from = 1.5 * longest_loss;
  /// A return costs a slice or two: a percent or two of the longest rest.
  static constexpr double shortest_rest = 0.02, longest_rest = 1;
  /// Several slices, in which a competitor would have shown itself.
  static constexpr double forgiven_after = 0.05;

  double tolerated_;
  double debt_ = 0, calm_ = 0, rest_ = shortest_rest;
};

}  // namespace sphbench
