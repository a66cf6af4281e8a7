// The last stage before the motors: it limits each torque and its rate.
#pragma once

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {

/// Adds gravity if it is asked to, and limits the result. All torques are in Nm.
class TorqueLimiter {
 public:
  TorqueLimiter(const JointLimits& limits, const ControlParameters& parameters,
                const JointVector& gravity) noexcept
      : highest_(parameters.joint_torque_fraction * limits.torque),
        rate_(parameters.max_joint_torque_rate),
        adds_gravity_(parameters.compensate_gravity),
        // Ramping up from zero would let an arm without its own gravity compensation drop.
        last_(adds_gravity_ ? clip(gravity) : JointVector::Zero()) {}

  const JointVector& limit(const JointVector& torques, const JointVector& gravity,
                           double dt) noexcept {
    // The motors carry the weight whoever adds it, so it always counts against the limit.
    const JointVector weight = clip(gravity);
    JointVector wanted = clip(torques + weight);
    if (!adds_gravity_) {
      wanted = clip(wanted - weight);
    }
    const JointVector step = JointVector::Constant(rate_ * dt);
    last_ = wanted.cwiseMax(last_ - step).cwiseMin(last_ + step);
    return last_;
  }

  const JointVector& last() const noexcept { return last_; }

 private:
  JointVector clip(const JointVector& torques) const noexcept {
    return torques.cwiseMax(-highest_).cwiseMin(highest_);
  }

  JointVector highest_;
  double rate_;
  bool adds_gravity_;
  JointVector last_;
};

}  // namespace sdsrm_controllers
