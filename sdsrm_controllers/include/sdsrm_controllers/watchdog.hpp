// Bridges late commands, and notices when they have stopped.
#pragma once

#include <optional>

#include "sdsrm_controllers/geometry.hpp"

namespace sdsrm_controllers {

struct Target {
  Pose pose;
  Vector6 twist = Vector6::Zero();
};

/// Keeps the last command for `timeout` seconds, and carries its pose on along its twist.
class Watchdog {
 public:
  explicit Watchdog(double timeout) noexcept : timeout_(timeout) {}

  void feed(const Target& target) noexcept {
    target_ = target;
    age_ = 0.0;
  }

  void clear() noexcept { target_.reset(); }

  /// This cycle's target, or none once the sender is silent.
  std::optional<Target> advance(double dt) noexcept {
    if (!target_ || age_ > timeout_ - 0.5 * dt) {
      return std::nullopt;
    }
    const auto& [pose, twist] = *target_;
    const Target bridged{moved(pose, twist.head<3>(), twist.tail<3>(), age_), twist};
    age_ += dt;
    return bridged;
  }

 private:
  double timeout_;
  std::optional<Target> target_;
  double age_ = 0.0;
};

}  // namespace sdsrm_controllers
