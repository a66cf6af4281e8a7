// The controller's modes (holding position, tracking and guiding), and one control cycle.
// This library mirrors sdsrm_core.control, file by file, and is tested against it.
#pragma once

#include <cstdint>
#include <optional>

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/command.hpp"
#include "sdsrm_controllers/friction.hpp"
#include "sdsrm_controllers/law.hpp"
#include "sdsrm_controllers/load.hpp"
#include "sdsrm_controllers/parameters.hpp"
#include "sdsrm_controllers/posture.hpp"
#include "sdsrm_controllers/ramps.hpp"
#include "sdsrm_controllers/reference.hpp"
#include "sdsrm_controllers/torque_limiter.hpp"
#include "sdsrm_controllers/watchdog.hpp"

namespace sdsrm_controllers {

/// The values are those of the ImpedanceState message.
enum class ControlMode : std::uint8_t { kHolding = 0, kTracking = 1, kGuiding = 2 };

/// Whether `state` is finite, and small enough that nothing in the law overflows.
bool is_plausible(const ArmState& state) noexcept;

/// Turns commands and the arm's state into joint torques. Nothing in it allocates, blocks or
/// throws, and it is not thread-safe.
class ImpedanceController {
 public:
  /// Holds the pose of `state`, which must be plausible. `parameters` must be validated.
  ImpedanceController(const JointLimits& limits, const ControlParameters& parameters,
                      const ArmState& state) noexcept;

  /// Offers the next cycle's target, and returns whether it was taken. A bad one is counted.
  bool command(const Command& command) noexcept;

  /// Fades the stiffness and the wrench to zero, or holds the arm where it was guided to.
  void set_guiding(bool guiding) noexcept;

  /// The joint torques in Nm for a cycle of `dt` seconds: finite, and within the limits.
  /// While `state` is not plausible they fade to none, or to the last known gravity if that is
  /// compensated. If no time has passed, they stay as they were.
  const JointVector& update(const ArmState& state, double dt) noexcept;

  /// Moves the reference through a cycle of `dt` seconds that had no `update`. Call it before
  /// giving the commands that came meanwhile. Without it the reference would move slower than its
  /// twist says, and the damper would drive the tool ahead of it.
  void miss_cycle(double dt) noexcept;

  ControlMode mode() const noexcept { return mode_; }
  const Pose& reference() const noexcept { return reference_.pose(); }
  const Matrix3& linear_stiffness() const noexcept { return ramps_.linear(); }
  const Matrix3& angular_stiffness() const noexcept { return ramps_.angular(); }
  const Vector6& wrench() const noexcept { return law_.wrench(); }
  /// The commands' wrench in force, which `wrench` includes.
  const Vector6& commanded_wrench() const noexcept { return ramps_.wrench(); }
  /// The lift that would end if the arm were freed now. In guiding: the lift that ended.
  Lift lift() const noexcept;
  std::uint64_t dropped_commands() const noexcept { return dropped_commands_; }
  DropReason last_drop_reason() const noexcept { return last_drop_reason_; }

 private:
  void measure(const ArmState& state) noexcept;
  JointVector wanted_torques(ArmState state, double dt) noexcept;
  void move_reference(const std::optional<Target>& target, double dt) noexcept;
  void rest() noexcept;
  bool is_near_tool(const Pose& pose) const noexcept;
  bool drop(DropReason reason) noexcept;

  JointLimits limits_;
  ControlParameters parameters_;
  Watchdog watchdog_;
  ReferenceLimiter reference_;
  Ramps ramps_;
  ImpedanceLaw law_;
  Posture posture_;
  FrictionCompensation friction_;
  TorqueLimiter limiter_;

  Pose tool_;
  JointVector gravity_;
  JointVector joints_;
  JointVector levers_;
  JointVector velocities_;  ///< smoothed
  Lift lift_when_freed_;
  ControlMode mode_ = ControlMode::kHolding;
  bool left_behind_ = false;
  bool must_reset_reference_ = false;
  std::uint64_t dropped_commands_ = 0;
  DropReason last_drop_reason_ = DropReason::kNone;
};

}  // namespace sdsrm_controllers
