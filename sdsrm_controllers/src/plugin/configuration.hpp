// From the node's parameters to the law's.
#pragma once

#include <rclcpp_lifecycle/lifecycle_node.hpp>

#include "sdsrm_controllers/arm_model.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {

struct Configuration {
  ArmDescription arm;
  ControlParameters control;
  double state_publish_rate;  ///< Hz
  /// While this lives, the node refuses changes that would look applied and have no effect.
  rclcpp::node_interfaces::OnSetParametersCallbackHandle::SharedPtr lock;
};

/// Declares and reads the parameters. Throws with the name of one that is wrong or misspelt.
Configuration read_configuration(rclcpp_lifecycle::LifecycleNode& node, const std::string& urdf);

}  // namespace sdsrm_controllers
