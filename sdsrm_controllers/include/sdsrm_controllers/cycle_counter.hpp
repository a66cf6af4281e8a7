// How many of the arm's cycles the controller has missed, from the time between its updates.
#pragma once

#include <algorithm>
#include <cmath>

namespace sdsrm_controllers {

/// The periods are summed, so a late wake-up that is followed by an early one adds nothing.
class CycleCounter {
 public:
  /// A real arm stops when it misses more than this in a row.
  static constexpr int kMaxMissed = 20;

  /// The cycles of `dt` seconds that were missed in the `period` since the last update.
  int missed(double period, double dt) noexcept {
    if (!std::isfinite(period)) {
      return 0;
    }
    lag_ = std::clamp(lag_ + period / dt - 1.0, -double{kMaxMissed}, double{kMaxMissed});
    const int count = std::max(static_cast<int>(lag_ + kAllowance), 0);
    lag_ -= count;
    return count;
  }

 private:
  // In cycles. A missed one counts even if the next wake-up is this early.
  static constexpr double kAllowance = 0.25;

  double lag_ = 0.0;  ///< In cycles: the time that has passed, less the time that was counted.
};

}  // namespace sdsrm_controllers
