// Reads a URDF and checks the names that the user gave against it.
#pragma once

#include <urdf_parser/urdf_parser.h>

#include "sdsrm_controllers/arm_model.hpp"

namespace sdsrm_controllers {

/// A URDF in which only the arm's seven joints move, and in which the three frames exist.
struct ArmTree {
  urdf::ModelInterfaceSharedPtr urdf;
  JointLimits limits;
  std::string base_frame;
  std::string tool_frame;
  std::string payload_frame;
};

/// Throws std::invalid_argument with the name that is wrong, and the names to choose from.
ArmTree read_arm_tree(const ArmDescription& description);

}  // namespace sdsrm_controllers
