// Compensates the joints' dry friction, without making the arm stiffer.
#pragma once

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/parameters.hpp"
#include "sdsrm_controllers/posture.hpp"
#include "sdsrm_controllers/ramps.hpp"
#include "sdsrm_controllers/reference.hpp"

namespace sdsrm_controllers {

/// torque = share f tanh(dq_ref / sliding speed) + the integral of rate (J^T K e + p), for the
/// friction f.
///
/// dq_ref is the reference's joint velocity. The measured one would be negative damping, and would
/// do nothing at rest. e is the pose error outside the dead band, and K the stiffness.
/// p is the pull towards planned joints. Without it the elbow would stick short of its plan, and
/// that pull would go on fighting the tool's spring through the stuck joints.
class FrictionCompensation {
 public:
  explicit FrictionCompensation(const ControlParameters& parameters) noexcept
      : friction_(JointVector::Map(parameters.friction.data())) {}

  void clear() noexcept;

  /// What to add to the joint torques in this cycle, in Nm. Nothing if all friction is zero.
  JointVector torques(const ArmState& state, const ReferenceLimiter& reference, const Ramps& ramps,
                      const Posture& posture, double dt) noexcept;

  /// The upward force of spring and integral together, in N, or 0 if friction explains it.
  /// `levers` are the Jacobian's row for z. The force that fits torques t best is l.t / l.l.
  double unexplained_lift(double spring_lift, const JointVector& levers) const noexcept;

 private:
  JointVector friction_;
  JointVector feedforward_ = JointVector::Zero();
  JointVector integral_ = JointVector::Zero();
};

}  // namespace sdsrm_controllers
