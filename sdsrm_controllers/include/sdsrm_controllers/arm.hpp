// What the controller knows of the arm: its limits, and its state in one cycle.
#pragma once

#include <limits>

#include "sdsrm_controllers/geometry.hpp"

namespace sdsrm_controllers {

inline constexpr int kJointCount = 7;

using JointVector = Eigen::Matrix<double, kJointCount, 1>;
using JointMatrix = Eigen::Matrix<double, kJointCount, kJointCount>;
using Jacobian = Eigen::Matrix<double, 6, kJointCount>;

/// One cycle's measurement, and the model's values for it, in the base frame.
struct ArmState {
  JointVector positions = JointVector::Zero();        ///< rad
  JointVector velocities = JointVector::Zero();       ///< rad/s
  Pose pose;                                          ///< of the tool
  Jacobian jacobian = Jacobian::Zero();               ///< linear rows, then angular rows
  JointMatrix mass_matrix = JointMatrix::Identity();  ///< kg m^2, with the rotors
  JointVector coriolis = JointVector::Zero();         ///< Nm
  JointVector gravity = JointVector::Zero();          ///< Nm
};

struct JointLimits {
  JointVector lower;   ///< rad
  JointVector upper;   ///< rad
  JointVector speed;   ///< rad/s
  JointVector torque;  ///< Nm
  /// rad/s^2. Infinite where the speed limit is constant.
  JointVector deceleration = JointVector::Constant(std::numeric_limits<double>::infinity());
  JointVector speed_offset = JointVector::Zero();  ///< rad/s

  /// The speed limits at `joints`, in the directions of `velocities`: min(v, max(0, sqrt(2 a d) -
  /// c)). d is the distance to the stop ahead, v `speed`, a `deceleration` and c `speed_offset`.
  JointVector speeds_at(const JointVector& joints, const JointVector& velocities) const noexcept {
    const JointVector ahead = (velocities.array() > 0.0).select(upper - joints, joints - lower);
    // The floor on the distance avoids infinity times zero where the deceleration is infinite.
    const JointVector braking =
        (2.0 * deceleration).cwiseProduct(ahead.cwiseMax(1e-12)).cwiseSqrt();
    return (braking - speed_offset).cwiseMax(0.0).cwiseMin(speed);
  }
};

}  // namespace sdsrm_controllers
