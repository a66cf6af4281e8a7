// A command, and the checks that it must pass before the controller believes it.
#pragma once

#include "sdsrm_controllers/geometry.hpp"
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
};

/// The reason in the Python law's words. It is empty for kNone.
const char* describe(DropReason reason) noexcept;

/// Why `command` must be dropped while the tool is at `tool`, or kNone if it is sound.
DropReason find_fault(const Command& command, const Pose& tool,
                      const ControlParameters& parameters) noexcept;

}  // namespace sdsrm_controllers
