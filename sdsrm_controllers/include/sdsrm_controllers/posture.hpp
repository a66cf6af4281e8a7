// The joints that the null space pulls towards: those it rested at, or a sender's plan.
#pragma once

#include <optional>

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {

/// Follows planned joints as the reference follows a pose, and else stays where it is.
class Posture {
 public:
  Posture(const JointLimits& limits, const ControlParameters& parameters) noexcept;

  void rest_at(const JointVector& positions) noexcept;

  /// Takes the joints of a command that is `age` seconds old, with the arm's at `measured`.
  void feed(const std::optional<JointVector>& plan, double age,
            const JointVector& measured) noexcept;

  /// Moves on by a cycle. Without `tracking`, it comes to rest.
  void advance(bool tracking, double dt) noexcept;

  /// The joint acceleration towards the posture: w^2 (q_p - q) + 2 w (dq_p - dq).
  /// For planned joints it is projected onto the null space, so it cannot move the tool.
  JointVector pull(const ArmState& state) const noexcept;

  /// M w^2 e, for the null space's error e from a plan, beyond `dead_band` rad.
  JointVector spring_torques(const ArmState& state, double dead_band) const noexcept;

  const JointVector& velocities() const noexcept { return velocities_; }

 private:
  JointVector error_of(const ArmState& state) const noexcept;

  JointLimits limits_;
  double resting_frequency_;
  double planned_frequency_;
  JointVector positions_ = JointVector::Zero();
  JointVector velocities_ = JointVector::Zero();
  bool is_planned_ = false;  ///< whether the last command had planned joints
  std::optional<JointVector> plan_;
  JointVector plan_velocities_ = JointVector::Zero();
  double age_ = 0.0;
};

}  // namespace sdsrm_controllers
