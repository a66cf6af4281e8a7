// A command, and the checks that it must pass before the controller accepts it.
#pragma once

#include <optional>

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {

struct Command {
  Pose pose;
  Vector6 twist = Vector6::Zero();              ///< m/s, rad/s
  Matrix3 linear_stiffness = Matrix3::Zero();   ///< N/m
  Matrix3 angular_stiffness = Matrix3::Zero();  ///< Nm/rad
  /// The receiver compares the frames' names, so that no string enters the real-time loop.
  bool in_base_frame = true;
  /// How long before the next cycle it was due, in s. A negative age counts as none.
  double age = 0.0;
  /// The planned joints, in rad, for the null space to follow.
  std::optional<JointVector> joints = std::nullopt;
  /// What the tool exerts beyond its spring, in N and Nm. It stays in force when commands stop.
  Vector6 wrench = Vector6::Zero();
};

enum class DropReason {
  kNone,
  kWrongFrame,
  kNotFinite,
  kNotARotation,
  kNotSpd,
  kTooStiff,
  kTooFast,
  kTooFar,
  kGuiding,
  kLeftBehind,
  kTooOld,
  kNotAPosture,
  kPostureTooFar,
  kNotAWrench,
  kTooStrong,
  kTooSoft,
};

/// The reason in the Python law's words. It is empty for kNone.
const char* describe(DropReason reason) noexcept;

/// Why `command` must be dropped while the tool is at `tool`, or kNone if it is valid.
DropReason find_fault(const Command& command, const Pose& tool,
                      const ControlParameters& parameters) noexcept;

/// Why planned `joints` must be dropped while the arm's are at `measured`, or kNone.
DropReason find_posture_fault(const JointVector& joints, const JointVector& measured,
                              const JointLimits& limits,
                              const ControlParameters& parameters) noexcept;

}  // namespace sdsrm_controllers
