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

  void aim_at(const Matrix3& target) noexcept { target_ = target; }

  void advance(double dt) noexcept {
    const double distance = (target_ - value_).norm();
    if (distance <= rate_ * dt) {
      value_ = target_;
    } else {
      value_ += rate_ * dt / distance * (target_ - value_);
    }
  }

  const Matrix3& value() const noexcept { return value_; }

 private:
  double rate_;
  Matrix3 value_;
  Matrix3 target_;
};

}  // namespace sdsrm_controllers
