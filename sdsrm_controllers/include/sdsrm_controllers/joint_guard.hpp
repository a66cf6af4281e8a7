// Keeps the joints away from their end stops and below their top speeds.
#pragma once

#include "sdsrm_controllers/arm.hpp"

namespace sdsrm_controllers {

/// `posture`, moved so that the null space makes room for joints that need it.
/// A joint may stay as near to its end stop as `posture` has it, so an arm at rest stays still.
JointVector avoiding_limits(const JointVector& posture, const JointVector& positions,
                            const JointLimits& limits) noexcept;

/// `torques` in Nm, less what drives a joint into a limit, plus what drives it out.
/// It acts within `margin` rad of an end stop and near top speed, and nowhere else.
JointVector guard_joints(const JointVector& torques, const ArmState& state,
                         const JointLimits& limits, double margin) noexcept;

}  // namespace sdsrm_controllers
