#include "sdsrm_controllers/joint_guard.hpp"

#include <algorithm>
#include <cmath>

namespace sdsrm_controllers {
namespace {

// At its end stop, a joint is pushed back with this share of its torque limit.
constexpr double kRepulsionShare = 0.25;
// 1/s, at the end stop. It takes up a joint's top speed within the default margin.
constexpr double kEndStopDamping = 60.0;
// Above this share of its top speed a joint is braked, at this rate in 1/s.
constexpr double kFreeSpeedShare = 0.85;
constexpr double kOverspeedDamping = 100.0;
// This near an end stop, in rad, the elbow gives way: by the gain times the joint's intrusion.
constexpr double kAvoidanceMargin = 0.4;
constexpr double kAvoidanceGain = 8.0;

}  // namespace

JointVector avoiding_limits(const JointVector& posture, const JointVector& positions,
                            const JointLimits& limits) noexcept {
  const JointVector margin = JointVector::Constant(kAvoidanceMargin);
  const JointVector lower = posture.cwiseMin(limits.lower + margin);
  const JointVector upper = posture.cwiseMax(limits.upper - margin);
  return posture + kAvoidanceGain * (positions.cwiseMax(lower).cwiseMin(upper) - positions);
}

JointVector guard_joints(const JointVector& torques, const ArmState& state,
                         const JointLimits& limits, double margin) noexcept {
  JointVector guarded;
  JointVector braking;
  for (int joint = 0; joint < kJointCount; ++joint) {
    const double torque = torques[joint];
    const double velocity = state.velocities[joint];
    const double offset =
        state.positions[joint] - 0.5 * (limits.lower[joint] + limits.upper[joint]);
    const double free_travel =
        std::max(0.5 * (limits.upper[joint] - limits.lower[joint]) - margin, 0.0);
    const double free_speed = kFreeSpeedShare * limits.speed[joint];
    const double spare_speed = limits.speed[joint] - free_speed;

    const double depth = std::clamp((std::abs(offset) - free_travel) / margin, 0.0, 1.0);
    const double overspeed = std::clamp(std::abs(velocity) - free_speed, 0.0, spare_speed);
    const double fade = std::max(torque * offset > 0.0 ? depth : 0.0,
                                 torque * velocity > 0.0 ? overspeed / spare_speed : 0.0);
    const double repulsion = kRepulsionShare * limits.torque[joint] * depth * depth;
    guarded[joint] = (1.0 - fade) * torque - std::copysign(repulsion, offset);
    braking[joint] =
        kEndStopDamping * depth * velocity + kOverspeedDamping * std::copysign(overspeed, velocity);
  }
  return guarded - state.mass_matrix * braking;
}

}  // namespace sdsrm_controllers
