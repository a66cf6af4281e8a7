// Poses, and the steps between them. Twists and wrenches are linear first, in the base frame.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace sdsrm_controllers {

using Vector3 = Eigen::Vector3d;
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix3 = Eigen::Matrix3d;
using Matrix6 = Eigen::Matrix<double, 6, 6>;
/// As messages and parameters lay a matrix out.
using RowMajorMatrix3 = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

struct Pose {
  Vector3 position = Vector3::Zero();
  Eigen::Quaterniond orientation = Eigen::Quaterniond::Identity();
};

struct PoseGap {
  Vector3 shift;  ///< m
  Vector3 turn;   ///< the shortest rotation vector, in rad

  bool is_within(double distance, double angle) const noexcept {
    return shift.norm() <= distance && turn.norm() <= angle;
  }
};

inline Vector6 stacked(const Vector3& linear, const Vector3& angular) noexcept {
  return {linear.x(), linear.y(), linear.z(), angular.x(), angular.y(), angular.z()};
}

/// `vector`, shortened to `length` if it is longer.
Vector3 clipped(const Vector3& vector, double length) noexcept;

/// What leads from `pose` to `target`.
PoseGap pose_gap(const Pose& target, const Pose& pose) noexcept;

/// Where `pose` is after `duration` at a constant velocity.
Pose moved(const Pose& pose, const Vector3& linear, const Vector3& angular,
           double duration) noexcept;

}  // namespace sdsrm_controllers
