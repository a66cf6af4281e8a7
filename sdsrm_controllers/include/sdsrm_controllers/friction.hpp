// Makes up for the joints' dry friction, without making the arm stiffer.
#pragma once

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/parameters.hpp"
#include "sdsrm_controllers/reference.hpp"

namespace sdsrm_controllers {

/// torque = share f tanh(dq_ref / sliding speed) + the integral of rate J^T K e, for the friction
/// f.
///
/// dq_ref is the reference's joint velocity. The measured one would be negative damping, and would
/// do nothing at rest. e is the pose error outside the dead band, and K the stiffness.
class FrictionCompensation {
 public:
  explicit FrictionCompensation(const ControlParameters& parameters) noexcept
      : friction_(JointVector::Map(parameters.friction.data())) {}

  void clear() noexcept;

  /// What to add to the joint torques in this cycle, in Nm. Nothing if all friction is zero.
  JointVector torques(const ArmState& state, const ReferenceLimiter& reference,
                      const Matrix3& linear_stiffness, const Matrix3& angular_stiffness,
                      const JointVector& posture_velocities, double dt) noexcept;

 private:
  JointVector friction_;
  JointVector feedforward_ = JointVector::Zero();
  JointVector integral_ = JointVector::Zero();
};

}  // namespace sdsrm_controllers
