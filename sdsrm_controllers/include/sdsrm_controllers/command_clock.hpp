// The age of a command, estimated although the sender's clock is not synchronised with ours.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

namespace sdsrm_controllers {

/// age = delay - the minimum recent delay, where delay = own time - stamp.
///
/// So the offset between the two clocks cancels. The own time is the sum of the controller's
/// cycles, which has no scheduling jitter.
class CommandClock {
 public:
  /// An age above `timeout` seconds is taken for a jump of the sender's clock.
  explicit CommandClock(double timeout) noexcept : timeout_(timeout) {}

  /// Counts a cycle of `dt` seconds.
  void advance(double dt) noexcept {
    age_in_window_ += dt;
    age_in_last_window_ += dt;
    window_time_ += dt;
    if (window_time_ >= kWindow) {
      age_in_last_window_ = std::exchange(age_in_window_, kUnknown);
      window_time_ = 0.0;
    }
  }

  /// The age in seconds of a command that has just come, with a `stamp` in nanoseconds.
  double age(std::int64_t stamp) noexcept {
    const std::int64_t last_stamp = std::exchange(last_stamp_, stamp);
    if (stamp > last_stamp && last_stamp > 0) {
      const double interval = 1e-9 * static_cast<double>(stamp - last_stamp);
      age_in_window_ = std::max(age_in_window_ - interval, 0.0);
      age_in_last_window_ -= interval;
      if (const double age = std::max(age_in_window_, age_in_last_window_); age <= timeout_) {
        return age;
      }
    }
    // The stamp is zero, or the sender's clock has stopped or jumped: begin again from now.
    age_in_window_ = 0.0;
    age_in_last_window_ = kUnknown;
    return 0.0;
  }

 private:
  // s. The minimum delay is taken over the last one or two windows, so the clocks may drift apart.
  static constexpr double kWindow = 0.25;
  static constexpr double kUnknown = -std::numeric_limits<double>::infinity();

  double timeout_;
  std::int64_t last_stamp_ = 0;  ///< ns
  // In s: the last stamp's age now, against the minimum delay of this window and of the last.
  double age_in_window_ = kUnknown;
  double age_in_last_window_ = kUnknown;
  double window_time_ = 0.0;
};

}  // namespace sdsrm_controllers
