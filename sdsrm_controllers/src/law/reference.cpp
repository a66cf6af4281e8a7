#include "sdsrm_controllers/reference.hpp"

#include <algorithm>
#include <cmath>

namespace sdsrm_controllers {
namespace {

// s. With this lag the closing does not overshoot, and has no step for the torque to follow.
constexpr double kClosingLag = 0.2 / kClosingRate;

}  // namespace

Vector3 ReferenceLimiter::Rate::follow(Vector3 gap, const Vector3& target_velocity,
                                       double dt) noexcept {
  // This much of the gap is no error: it is the step that the target has just taken.
  gap -= 0.5 * dt * (velocity + target_velocity);
  const double distance = gap.norm();
  // A far target is approached slowly, whatever velocity it claims.
  const double trust = std::clamp(2.0 - distance / near, 0.0, 1.0);
  const double can_stop_from = std::sqrt(max_acceleration * distance);
  const Vector3 wanted = clipped(kClosingRate * gap, std::min(approach_speed, can_stop_from));
  closing += dt / (dt + kClosingLag) * (wanted - closing);
  return steer(clipped(closing + trust * target_velocity, max_speed), dt);
}

Vector3 ReferenceLimiter::Rate::brake(double dt) noexcept {
  closing.setZero();
  return steer(Vector3::Zero(), dt);
}

Vector3 ReferenceLimiter::Rate::steer(const Vector3& wanted, double dt) noexcept {
  const Vector3 change = clipped(wanted - velocity, max_acceleration * dt);
  const Vector3 mean = velocity + 0.5 * change;
  velocity += change;
  acceleration = change / dt;
  return mean;
}

ReferenceLimiter::ReferenceLimiter(const ControlParameters& parameters) noexcept
    : linear_{parameters.max_linear_speed, parameters.max_linear_acceleration,
              parameters.approach_linear_speed, parameters.near_distance},
      angular_{parameters.max_angular_speed, parameters.max_angular_acceleration,
               parameters.approach_angular_speed, parameters.near_angle} {}

void ReferenceLimiter::rest_at(const Pose& pose) noexcept {
  pose_ = pose;
  retreat_.reset();
  for (Rate* rate : {&linear_, &angular_}) {
    rate->velocity.setZero();
    rate->acceleration.setZero();
    rate->closing.setZero();
  }
}

void ReferenceLimiter::follow(const Pose& pose, const Vector6& twist, double dt) noexcept {
  retreat_.reset();
  approach(pose, twist, dt);
}

void ReferenceLimiter::retreat_to(const Pose& tool) noexcept {
  const PoseGap gap = pose_gap(pose_, tool);
  if (!gap.is_within(linear_.near, angular_.near)) {
    retreat_ = moved(tool, clipped(gap.shift, linear_.near), clipped(gap.turn, angular_.near), 1.0);
  }
}

void ReferenceLimiter::come_to_rest(double dt) noexcept {
  if (retreat_) {
    approach(*retreat_, Vector6::Zero(), dt);
  } else {
    pose_ = moved(pose_, linear_.brake(dt), angular_.brake(dt), dt);
  }
}

void ReferenceLimiter::approach(const Pose& pose, const Vector6& twist, double dt) noexcept {
  const auto [translation, rotation] = pose_gap(pose, pose_);
  pose_ = moved(pose_, linear_.follow(translation, twist.head<3>(), dt),
                angular_.follow(rotation, twist.tail<3>(), dt), dt);
}

Vector6 ReferenceLimiter::twist() const noexcept {
  return stacked(linear_.velocity, angular_.velocity);
}

Vector6 ReferenceLimiter::acceleration() const noexcept {
  return stacked(linear_.acceleration, angular_.acceleration);
}

}  // namespace sdsrm_controllers
