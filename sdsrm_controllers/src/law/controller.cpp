#include "sdsrm_controllers/controller.hpp"

#include <algorithm>

#include "sdsrm_controllers/joint_guard.hpp"

namespace sdsrm_controllers {
namespace {

// s. After a stall, one cycle must not make up for all the time that was lost.
constexpr double kMaxPeriod = 0.01;
// No arm's state comes near this, and below it nothing in the law overflows.
constexpr double kMaxStateNorm = 1e6;

}  // namespace

bool is_plausible(const ArmState& state) noexcept {
  const auto sum_of_squares = [](const auto&... parts) { return (parts.squaredNorm() + ...); };
  return sum_of_squares(state.positions, state.velocities, state.pose.position,
                        state.pose.orientation, state.jacobian, state.mass_matrix, state.coriolis,
                        state.gravity) < kMaxStateNorm * kMaxStateNorm;
}

ImpedanceController::ImpedanceController(const JointLimits& limits,
                                         const ControlParameters& parameters,
                                         const ArmState& state) noexcept
    : limits_(limits),
      parameters_(parameters),
      watchdog_(parameters),
      reference_(parameters),
      ramps_(parameters),
      law_(parameters),
      posture_(limits, parameters),
      friction_(parameters),
      limiter_(limits, parameters, state.gravity),
      velocities_(state.velocities) {
  measure(state);
  rest();
}

bool ImpedanceController::command(const Command& command) noexcept {
  if (mode_ == ControlMode::kGuiding) {
    left_behind_ = true;
    return drop(DropReason::kGuiding);
  }
  if (const auto fault = find_fault(command, tool_, parameters_); fault != DropReason::kNone) {
    return drop(fault);
  }
  if (command.joints) {
    const auto fault = find_posture_fault(*command.joints, joints_, limits_, parameters_);
    if (fault != DropReason::kNone) {
      return drop(fault);
    }
  }
  // A sender that kept running during guiding must not pull the arm away from the person.
  if (left_behind_ && !is_near_tool(command.pose)) {
    return drop(DropReason::kLeftBehind);
  }
  left_behind_ = false;
  const double age = std::max(command.age, 0.0);
  if (watchdog_.feed({command.pose, command.twist}, age)) {
    posture_.feed(command.joints, age, joints_);
    ramps_.set_target(command.linear_stiffness, command.angular_stiffness, command.wrench);
  }
  return true;
}

void ImpedanceController::set_guiding(bool guiding) noexcept {
  if (guiding == (mode_ == ControlMode::kGuiding)) {
    return;
  }
  if (guiding) {
    lift_when_freed_ = lift();
    mode_ = ControlMode::kGuiding;
    ramps_.fade();
  } else {
    mode_ = ControlMode::kHolding;
    ramps_.hold();
  }
  watchdog_.clear();
  reference_.cancel_retreat();
  must_reset_reference_ = !guiding;
}

const JointVector& ImpedanceController::update(const ArmState& state, double dt) noexcept {
  if (!(dt > 0.0)) {
    return limiter_.last();
  }
  dt = std::min(dt, kMaxPeriod);
  const auto target = watchdog_.advance(dt);
  if (is_plausible(state)) {
    measure(state);
    ramps_.advance(dt);
    move_reference(target, dt);
    const JointVector torques = wanted_torques(state, dt);
    if (torques.allFinite()) {
      return limiter_.limit(torques, gravity_, dt);
    }
  }
  law_ = ImpedanceLaw(parameters_);
  friction_.clear();
  must_reset_reference_ = true;
  return limiter_.limit(JointVector::Zero(), gravity_, dt);
}

void ImpedanceController::miss_cycle(double dt) noexcept {
  if (!(dt > 0.0)) {
    return;
  }
  dt = std::min(dt, kMaxPeriod);
  ramps_.advance(dt);
  move_reference(watchdog_.advance(dt), dt);
  posture_.advance(mode_ == ControlMode::kTracking, dt);
  law_.miss_cycle(dt);
}

Lift ImpedanceController::lift() const noexcept {
  if (mode_ == ControlMode::kGuiding) {
    return lift_when_freed_;
  }
  const double commanded = commanded_wrench().z();
  // A moving arm's wrench also accelerates it, and so says nothing about its payload.
  if (mode_ == ControlMode::kTracking) {
    return {commanded, 0.0};
  }
  return {commanded, friction_.unexplained_lift(wrench().z() - commanded, levers_)};
}

void ImpedanceController::measure(const ArmState& state) noexcept {
  tool_ = state.pose;
  joints_ = state.positions;
  levers_ = state.jacobian.row(2);
  gravity_ = state.gravity;
}

JointVector ImpedanceController::wanted_torques(ArmState state, double dt) noexcept {
  const double share = dt / (dt + parameters_.velocity_smoothing);
  velocities_ = share * state.velocities + (1.0 - share) * velocities_;
  state.velocities = velocities_;
  const bool tracking = mode_ == ControlMode::kTracking;
  posture_.advance(tracking, dt);
  JointVector torques = law_.torques(state, reference_, ramps_, posture_.pull(state), tracking, dt);
  if (mode_ == ControlMode::kGuiding) {
    friction_.clear();
  } else {
    torques += friction_.torques(state, reference_, ramps_, posture_, dt);
  }
  return guard_joints(torques, state, limits_, parameters_.joint_limit_margin) + state.coriolis;
}

void ImpedanceController::move_reference(const std::optional<Target>& target, double dt) noexcept {
  if (must_reset_reference_ || ramps_.is_limp()) {
    rest();
  }
  if (target) {
    mode_ = ControlMode::kTracking;
    reference_.follow(target->pose, target->twist, dt);
    return;
  }
  if (mode_ == ControlMode::kTracking) {
    mode_ = ControlMode::kHolding;
    reference_.retreat_to(tool_);
  }
  reference_.come_to_rest(dt);
}

void ImpedanceController::rest() noexcept {
  reference_.rest_at(tool_);
  posture_.rest_at(joints_);
  must_reset_reference_ = false;
}

bool ImpedanceController::is_near_tool(const Pose& pose) const noexcept {
  return pose_gap(pose, tool_).is_within(parameters_.near_distance, parameters_.near_angle);
}

bool ImpedanceController::drop(DropReason reason) noexcept {
  ++dropped_commands_;
  last_drop_reason_ = reason;
  return false;
}

}  // namespace sdsrm_controllers
