#include "sdsrm_controllers/ramps.hpp"

namespace sdsrm_controllers {
namespace {

Vector3 towards(const Vector3& value, const Vector3& target, double step) {
  const double distance = (target - value).norm();
  return distance <= step ? target : Vector3(value + step / distance * (target - value));
}

}  // namespace

Ramps::Ramps(const ControlParameters& parameters) noexcept
    : parameters_(parameters),
      linear_(parameters.hold_linear_stiffness, parameters.max_linear_stiffness_rate),
      angular_(parameters.hold_angular_stiffness, parameters.max_angular_stiffness_rate) {}

void Ramps::set_target(const Matrix3& linear, const Matrix3& angular,
                       const Vector6& wrench) noexcept {
  linear_.set_target(linear);
  angular_.set_target(angular);
  wanted_wrench_ = wrench;
  is_fading_ = false;
}

void Ramps::hold() noexcept {
  set_target(parameters_.hold_linear_stiffness * Matrix3::Identity(),
             parameters_.hold_angular_stiffness * Matrix3::Identity(), Vector6::Zero());
}

void Ramps::fade() noexcept {
  set_target(Matrix3::Zero(), Matrix3::Zero(), Vector6::Zero());
  is_fading_ = true;
}

void Ramps::advance(double dt) noexcept {
  const double linear_left = linear_.advance(dt);
  const double angular_left = angular_.advance(dt);
  const Vector3 force = wrench_.head<3>();
  const Vector3 torque = wrench_.tail<3>();
  if (is_fading_) {
    wrench_ = stacked(linear_left * force, angular_left * torque);
  } else {
    wrench_ = stacked(
        towards(force, wanted_wrench_.head<3>(), parameters_.max_command_force_rate * dt),
        towards(torque, wanted_wrench_.tail<3>(), parameters_.max_command_torque_rate * dt));
  }
}

}  // namespace sdsrm_controllers
