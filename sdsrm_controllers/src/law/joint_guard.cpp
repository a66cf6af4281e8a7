#include "sdsrm_controllers/joint_guard.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace sdsrm_controllers {
namespace {

// At its end stop, a joint is pushed back with this share of its torque limit.
constexpr double kRepulsionShare = 0.25;
// 1/s, at the end stop. It takes up a joint's top speed within the default margin.
constexpr double kEndStopDamping = 60.0;
// Shares of a joint's top speed. Below the first it is left alone, and it is kept to the second.
constexpr double kSlowShare = 0.25;
constexpr double kFreeSpeedShare = 0.85;
// 1/s: how fast a joint may near that speed, and how fast it is braked back to it.
constexpr double kApproachRate = 30.0;
constexpr double kOverspeedDamping = 80.0;
// s. A top speed that falls towards a stop is read this far ahead, since braking takes time.
constexpr double kSpeedLookahead = 0.05;
// kg m^2. A model without rotors makes the wrist seem so light that it would get no torque.
constexpr double kLeastInertia = 0.07;
// Braking one joint can speed up another, so the joints are gone through this many times.
constexpr int kSweeps = 3;
// This near an end stop, in rad, the elbow gives way: by the gain times the joint's intrusion.
constexpr double kAvoidanceMargin = 0.4;
constexpr double kAvoidanceGain = 8.0;

// With the depth into the margin, drive fades out, and damping and repulsion fade in.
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
// So a joint that bears a load at rest keeps all of its torque.
double allowed_acceleration(double speed, double top_speed) {
  const double slow = kSlowShare * top_speed;
  const double free = kFreeSpeedShare * top_speed;
  if (speed >= free) {
    return kOverspeedDamping * (free - speed);
  }
  return kApproachRate * (free - speed) * (free - slow) / (speed - slow);
}

// Brakes each joint whose acceleration M^-1 tau is more than its speed allows.
// The brake acts at that joint alone, as a real one would. That takes the least torque, so the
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
      const double lightness = std::max(kLeastInertia * mobility(joint, joint), 1.0);
      const double most = allowed > 0.0 ? allowed * lightness : allowed;
      const double excess = direction * mobility.col(joint).dot(torques + brakes) - most;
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
