// Franka's own element of a URDF joint, which urdfdom ignores.
#pragma once

#include "sdsrm_controllers/arm_model.hpp"

namespace sdsrm_controllers {

/// Sets `deceleration` and `speed_offset` for each joint that has position_based_velocity_limits.
/// Throws std::invalid_argument with the name of a joint whose figures cannot be used.
void read_falling_speeds(const ArmDescription& description, JointLimits& limits);

}  // namespace sdsrm_controllers
