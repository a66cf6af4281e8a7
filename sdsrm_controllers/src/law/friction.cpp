#include "sdsrm_controllers/friction.hpp"

#include <algorithm>
#include <cmath>

#include "least_squares.hpp"

namespace sdsrm_controllers {
namespace {

// Less than all of the friction is fed forward, since too much would push the arm ahead.
constexpr double kFeedforwardShare = 0.8;
constexpr double kSlidingSpeed = 0.02;  // rad/s: the width of the tanh that smooths the sign
constexpr double kFeedforwardSmoothing = 0.02;  // s: keeps reversals out of the torque
constexpr double kIntegralRate = 3.0;        // 1/s, while a joint slides. Faster would oscillate.
constexpr double kStuckIntegralRate = 15.0;  // 1/s. A joint that sticks cannot oscillate.
constexpr double kStuckSpeed = 0.01;         // rad/s: below about this, a joint counts as stuck
// Inside the dead bands nothing is integrated, so a joint that sticks does not hunt.
constexpr double kDeadBandDistance = 0.0003;  // m
constexpr double kDeadBandAngle = 0.001;      // rad
constexpr double kDeadBandElbow = 0.005;      // rad, in the null space
// Nm that the integral may exceed the friction by, for a sensor's offset.
constexpr double kIntegralAllowance = 0.2;
// A joint torque above factor * friction + allowance means a blocked arm, and freezes the integral.
constexpr double kLoadFactor = 2.0;
constexpr double kLoadAllowance = 0.6;  // Nm
// Stiction alone can explain a torque of up to factor * friction + allowance.
constexpr double kStickingFactor = 1.5;
constexpr double kStickingAllowance = 0.25;  // Nm
constexpr double kMinLever = 0.05;           // m. An upright arm cannot sense a payload.

// The part of `vector` outside a dead band of radius `length`.
Vector3 beyond(const Vector3& vector, double length) { return vector - clipped(vector, length); }

}  // namespace

void FrictionCompensation::clear() noexcept {
  feedforward_.setZero();
  integral_.setZero();
}

JointVector FrictionCompensation::torques(const ArmState& state, const ReferenceLimiter& reference,
                                          const Ramps& ramps, const Posture& posture,
                                          double dt) noexcept {
  if (friction_.isZero(0.0)) {
    return JointVector::Zero();
  }
  const JointVector velocities =
      joint_motion(state.jacobian, reference.twist(), posture.velocities());
  const JointVector wanted =
      kFeedforwardShare * friction_.array() * (velocities / kSlidingSpeed).array().tanh();
  feedforward_ += dt / (dt + kFeedforwardSmoothing) * (wanted - feedforward_);

  const auto [translation, rotation] = pose_gap(reference.pose(), state.pose);
  const JointVector load =
      state.jacobian.transpose() * stacked(ramps.linear() * beyond(translation, kDeadBandDistance),
                                           ramps.angular() * beyond(rotation, kDeadBandAngle)) +
      posture.spring_torques(state, kDeadBandElbow);
  if ((load.array().abs() <= kLoadFactor * friction_.array() + kLoadAllowance).all()) {
    const JointVector maximum = friction_.array() + kIntegralAllowance;
    const JointVector stuck = (-(state.velocities / kStuckSpeed).array().square()).exp();
    const JointVector rates = kIntegralRate + (kStuckIntegralRate - kIntegralRate) * stuck.array();
    integral_ = (integral_ + dt * rates.cwiseProduct(load)).cwiseMax(-maximum).cwiseMin(maximum);
  }
  return feedforward_ + integral_;
}

double FrictionCompensation::unexplained_lift(double spring_lift,
                                              const JointVector& levers) const noexcept {
  const JointVector weights = levers / std::max(levers.squaredNorm(), kMinLever * kMinLever);
  const JointVector sticking = kStickingFactor * friction_.array() + kStickingAllowance;
  const double lift = spring_lift + weights.dot(integral_);
  return std::abs(lift) > weights.cwiseAbs().dot(sticking) ? lift : 0.0;
}

}  // namespace sdsrm_controllers
