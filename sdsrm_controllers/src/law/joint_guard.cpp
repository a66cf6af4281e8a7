#include "sdsrm_controllers/joint_guard.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace sdsrm_controllers {
namespace {

// At its end stop, a joint is pushed back with this share of its torque limit.
constexpr double kRepulsionShare = 0.25;
// 1/s, at the end stop. It stops a joint from its speed limit within the default margin.
constexpr double kEndStopDamping = 60.0;
constexpr double kSlowShare = 0.25;         // of a joint's speed limit. Slower is left alone.
constexpr double kFreeSpeedShare = 0.85;    // of that limit. A joint is kept to this.
constexpr double kApproachRate = 30.0;      // 1/s: how fast a joint may approach that speed
constexpr double kOverspeedDamping = 80.0;  // 1/s: how fast it is braked back to that speed
// s. A top speed that falls towards a stop is read this far ahead, since braking takes time.
constexpr double kSpeedLookahead = 0.05;
// kg m^2. A model without rotors makes the wrist seem so light that it would get no torque.
constexpr double kMinInertia = 0.07;
// Braking one joint can speed up another, so the brakes are iterated this many times.
constexpr int kSweeps = 3;
constexpr double kAvoidanceMargin = 0.4;  // rad. This near an end stop, the elbow makes room.
constexpr double kAvoidanceGain = 8.0;    // rad of posture for each rad of intrusion

// Deeper into the margin, driving torque fades out, and damping and repulsion fade in.
JointVector clear_of_stops(const JointVector& torques, const ArmState& state,
                           const JointLimits& limits, double margin) {
  JointVector guarded;
  JointVector braking;
  for (int joint = 0; joint < kJointCount; ++joint) {
    const double offset =
        state.positions[joint] - 0.5 * (limits.lower[joint] + limits.upper[joint]);
    // A falling top speed reaches zero c^2/(2 a) before the stop, so the travel ends there.
    const double standstill =
        std::pow(limits.speed_offset[joint], 2) / (2.0 * limits.deceleration[joint]);
    const double travel = 0.5 * (limits.upper[joint] - limits.lower[joint]) - standstill;
    const double intrusion = std::abs(offset) - std::max(travel - margin, 0.0);
    const double depth = std::clamp(intrusion / margin, 0.0, 1.0);
    const double fade = torques[joint] * offset > 0.0 ? depth : 0.0;
    const double repulsion = kRepulsionShare * limits.torque[joint] * depth * depth;
    guarded[joint] = (1.0 - fade) * torques[joint] - std::copysign(repulsion, offset);
    braking[joint] = kEndStopDamping * depth * state.velocities[joint];
  }
  return guarded - state.mass_matrix * braking;
}

// In rad/s^2. It is negative above the free speed, and has no bound at the slow one.
// So a joint that carries a static load keeps all of its torque.
double allowed_acceleration(double speed, double top_speed) {
  const double slow = kSlowShare * top_speed;
  const double free = kFreeSpeedShare * top_speed;
  if (speed >= free) {
    return kOverspeedDamping * (free - speed);
  }
  return kApproachRate * (free - speed) * (free - slow) / (speed - slow);
}

// Brakes each joint whose acceleration M^-1 tau is more than its speed allows.
// The brake acts at that joint alone, as a real one would. That needs the minimum torque, so the
// limit on the torque's rate does not set the other joints swinging.
JointVector below_top_speed(const JointVector& torques, const ArmState& state,
                            const JointLimits& limits) {
  const JointVector& velocities = state.velocities;
  const JointVector top_speeds =
      limits.speeds_at(state.positions + kSpeedLookahead * velocities, velocities);
  const auto is_fast = (velocities.array().abs() > kSlowShare * top_speeds.array()).eval();
  if (!is_fast.any()) {
    return torques;
  }
  const Eigen::LLT<JointMatrix> mass(state.mass_matrix);
  JointMatrix mobility;
  for (int joint = 0; joint < kJointCount; ++joint) {
    mobility.col(joint) = mass.solve(JointVector::Unit(joint));
  }
  JointVector brakes = JointVector::Zero();
  for (int visit = 0; visit < kSweeps * kJointCount; ++visit) {
    if (const int joint = visit % kJointCount; is_fast[joint]) {
      const double direction = std::copysign(1.0, velocities[joint]);
      brakes[joint] = 0.0;
      const double allowed = allowed_acceleration(std::abs(velocities[joint]), top_speeds[joint]);
      const double inertia_ratio = std::max(kMinInertia * mobility(joint, joint), 1.0);
      const double maximum = allowed > 0.0 ? allowed * inertia_ratio : allowed;
      const double excess = direction * mobility.col(joint).dot(torques + brakes) - maximum;
      brakes[joint] = -direction * std::max(excess, 0.0) / mobility(joint, joint);
    }
  }
  return torques + brakes;
}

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
  return below_top_speed(clear_of_stops(torques, state, limits, margin), state, limits);
}

}  // namespace sdsrm_controllers
