// Between ROS messages and the law's types. All of this runs outside the real-time loop.
#pragma once

#include <rclcpp/time.hpp>
#include <rclcpp/type_adapter.hpp>
#include <sdsrm_msgs/msg/impedance_command.hpp>
#include <sdsrm_msgs/msg/impedance_state.hpp>
#include <string>

#include "sdsrm_controllers/controller.hpp"

namespace sdsrm_controllers {

/// The state message without strings of its own, so that copying it never allocates.
struct Snapshot {
  builtin_interfaces::msg::Time stamp;
  const char* base_frame = "";
  const char* tool_frame = "";
  ControlMode mode = ControlMode::kHolding;
  Pose pose;
  Vector6 twist = Vector6::Zero();
  Pose reference;
  Matrix3 linear_stiffness = Matrix3::Zero();
  Matrix3 angular_stiffness = Matrix3::Zero();
  Vector6 wrench = Vector6::Zero();
  Vector6 commanded_wrench = Vector6::Zero();
  std::uint64_t dropped_commands = 0;
  DropReason last_drop_reason = DropReason::kNone;
  const ControlParameters* parameters = nullptr;
  JointVector joint_positions = JointVector::Zero();
  JointVector joint_torques = JointVector::Zero();  ///< without gravity
};

struct StampedCommand {
  Command command;
  std::int64_t stamp = 0;  ///< ns, by the sender's clock
};

StampedCommand from_message(const sdsrm_msgs::msg::ImpedanceCommand& message,
                            const std::string& base_frame);

/// What `set_guiding` answers when it frees an arm that was exerting `lift`.
std::string guiding_answer(const Lift& lift);

}  // namespace sdsrm_controllers

template <>
struct rclcpp::TypeAdapter<sdsrm_controllers::Snapshot, sdsrm_msgs::msg::ImpedanceState> {
  using is_specialized = std::true_type;
  using custom_type = sdsrm_controllers::Snapshot;
  using ros_message_type = sdsrm_msgs::msg::ImpedanceState;

  static void convert_to_ros_message(const custom_type& snapshot, ros_message_type& message);
  // rclcpp requires this direction too, but only a subscription to snapshots would use it.
  static void convert_to_custom(const ros_message_type&, custom_type&) {
    throw std::logic_error("Snapshots are only published.");
  }
};

RCLCPP_USING_CUSTOM_TYPE_AS_ROS_MESSAGE_TYPE(sdsrm_controllers::Snapshot,
                                             sdsrm_msgs::msg::ImpedanceState);
