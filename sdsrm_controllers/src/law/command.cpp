#include "sdsrm_controllers/command.hpp"

#include <Eigen/Cholesky>
#include <cmath>

#include "definite.hpp"

namespace sdsrm_controllers {
namespace {

// Rounded numbers are this close to unit length. Further off, they are something else.
constexpr double kQuaternionLengthTolerance = 0.1;
// Relative. It lets through a matrix that rounding has made just too stiff.
constexpr double kStiffnessTolerance = 1e-6;

// Every eigenvalue is below `limit` if limit * I - matrix is definite.
bool is_softer(const Matrix3& matrix, double limit) {
  return has_positive_pivots(limit * (1.0 + kStiffnessTolerance) * Matrix3::Identity() - matrix);
}

// Whether `load` deflects a spring by no more than `limit`.
bool can_resist(const Matrix3& stiffness, const Vector3& load, double limit) {
  const auto factors = stiffness.llt();
  return load.isZero(0.0) ||
         (factors.info() == Eigen::Success && factors.solve(load).norm() <= limit);
}

DropReason find_wrench_fault(const Command& command, const ControlParameters& parameters) {
  if (!command.wrench.allFinite()) {
    return DropReason::kNotAWrench;
  }
  const Vector3 force = command.wrench.head<3>();
  const Vector3 torque = command.wrench.tail<3>();
  if (force.norm() > parameters.max_command_force ||
      torque.norm() > parameters.max_command_torque) {
    return DropReason::kTooStrong;
  }
  // If the object slips from the hand, only the spring keeps the wrench from driving the arm off.
  const bool is_resisted =
      force.norm() <= parameters.max_spring_force &&
      torque.norm() <= parameters.max_spring_torque &&
      can_resist(command.linear_stiffness, force, parameters.max_position_error) &&
      can_resist(command.angular_stiffness, torque, parameters.max_orientation_error);
  return is_resisted ? DropReason::kNone : DropReason::kTooSoft;
}

}  // namespace

const char* describe(DropReason reason) noexcept {
  switch (reason) {
    case DropReason::kNone:
      break;
    case DropReason::kWrongFrame:
      return "the frame is not the arm's base frame";
    case DropReason::kNotFinite:
      return "a number is not finite";
    case DropReason::kNotARotation:
      return "the quaternion is not of unit length";
    case DropReason::kNotSpd:
      return "a stiffness is not symmetric positive definite";
    case DropReason::kTooStiff:
      return "a stiffness is above max_linear_stiffness or max_angular_stiffness";
    case DropReason::kTooFast:
      return "the twist is above max_linear_speed or max_angular_speed";
    case DropReason::kTooFar:
      return "the pose is further from the tool than max_command_distance or max_command_angle";
    case DropReason::kTooOld:
      return "it is older than command_timeout";
    case DropReason::kNotAPosture:
      return "the planned joints are not seven finite numbers within the joints' limits";
    case DropReason::kPostureTooFar:
      return "a planned joint is further from the arm's than max_command_angle";
    case DropReason::kNotAWrench:
      return "the wrench is not six finite numbers";
    case DropReason::kTooStrong:
      return "the wrench is above max_command_force or max_command_torque";
    case DropReason::kTooSoft:
      return "the spring is too soft to hold the tool against the wrench";
    case DropReason::kGuiding:
      return "the arm is in guiding mode";
    case DropReason::kLeftBehind:
      return "the arm was guided away from these commands; start again from its pose";
  }
  return "";
}

DropReason find_fault(const Command& command, const Pose& tool,
                      const ControlParameters& parameters) noexcept {
  const auto& [pose, twist, linear, angular, in_base_frame, age, joints, wrench] = command;
  if (!in_base_frame) {
    return DropReason::kWrongFrame;
  }
  if (!(pose.position.allFinite() && pose.orientation.coeffs().allFinite() && twist.allFinite() &&
        linear.allFinite() && angular.allFinite() && std::isfinite(age))) {
    return DropReason::kNotFinite;
  }
  if (std::abs(pose.orientation.norm() - 1.0) > kQuaternionLengthTolerance) {
    return DropReason::kNotARotation;
  }
  if (!(is_spd(linear) && is_spd(angular))) {
    return DropReason::kNotSpd;
  }
  if (!(is_softer(linear, parameters.max_linear_stiffness) &&
        is_softer(angular, parameters.max_angular_stiffness))) {
    return DropReason::kTooStiff;
  }
  if (twist.head<3>().norm() > parameters.max_linear_speed ||
      twist.tail<3>().norm() > parameters.max_angular_speed) {
    return DropReason::kTooFast;
  }
  if (!pose_gap(pose, tool)
           .is_within(parameters.max_command_distance, parameters.max_command_angle)) {
    return DropReason::kTooFar;
  }
  if (age > parameters.command_timeout) {
    return DropReason::kTooOld;
  }
  return find_wrench_fault(command, parameters);
}

DropReason find_posture_fault(const JointVector& joints, const JointVector& measured,
                              const JointLimits& limits,
                              const ControlParameters& parameters) noexcept {
  if (!(joints.array() >= limits.lower.array() && joints.array() <= limits.upper.array()).all()) {
    return DropReason::kNotAPosture;
  }
  if ((joints - measured).cwiseAbs().maxCoeff() > parameters.max_command_angle) {
    return DropReason::kPostureTooFar;
  }
  return DropReason::kNone;
}

}  // namespace sdsrm_controllers
