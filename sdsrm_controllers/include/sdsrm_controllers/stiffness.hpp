// The stiffness in force, and how fast it may change.
#pragma once

#include "sdsrm_controllers/geometry.hpp"

namespace sdsrm_controllers {

/// Moves a matrix to its target at up to `rate` per second, in the Frobenius norm. It takes the
/// straight line, which stays positive definite and, unlike a geodesic, reaches zero.
class StiffnessRamp {
 public:
  StiffnessRamp(double stiffness, double rate) noexcept
      : rate_(rate), value_(stiffness * Matrix3::Identity()), target_(value_) {}

  void set_target(const Matrix3& target) noexcept { target_ = target; }

  /// Moves on by a cycle. Returns the share of the way to the target that is left.
  double advance(double dt) noexcept {
    const double distance = (target_ - value_).norm();
    if (distance <= rate_ * dt) {
      value_ = target_;
      return 0.0;
    }
    const double share = rate_ * dt / distance;
    value_ += share * (target_ - value_);
    return 1.0 - share;
  }

  const Matrix3& value() const noexcept { return value_; }

 private:
  double rate_;
  Matrix3 value_;
  Matrix3 target_;
};

}  // namespace sdsrm_controllers
