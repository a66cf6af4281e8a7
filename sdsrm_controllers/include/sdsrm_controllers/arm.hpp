// What the controller knows of the arm: its limits, and its state in one cycle.
#pragma once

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
};

}  // namespace sdsrm_controllers
