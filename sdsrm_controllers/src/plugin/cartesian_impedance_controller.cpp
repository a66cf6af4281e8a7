// The ros2_control shell around the law: it moves data, and decides nothing.
#include <atomic>
#include <cmath>
#include <controller_interface/controller_interface.hpp>
#include <hardware_interface/types/hardware_interface_type_values.hpp>
#include <pluginlib/class_list_macros.hpp>
#include <realtime_tools/lock_free_queue.hpp>
#include <realtime_tools/realtime_publisher.hpp>
#include <std_srvs/srv/set_bool.hpp>

#include "configuration.hpp"
#include "messages.hpp"
#include "sdsrm_controllers/command_clock.hpp"
#include "sdsrm_controllers/cycle_counter.hpp"

namespace sdsrm_controllers {

using controller_interface::InterfaceConfiguration;
using rclcpp_lifecycle::State;
using sdsrm_msgs::msg::ImpedanceCommand;
using std_srvs::srv::SetBool;

class CartesianImpedanceController : public controller_interface::ControllerInterface {
 public:
  CallbackReturn on_init() override { return CallbackReturn::SUCCESS; }

  InterfaceConfiguration command_interface_configuration() const override {
    return interfaces({hardware_interface::HW_IF_EFFORT});
  }

  InterfaceConfiguration state_interface_configuration() const override {
    return interfaces({hardware_interface::HW_IF_POSITION, hardware_interface::HW_IF_VELOCITY});
  }

  CallbackReturn on_configure(const State&) override {
    release();
    try {
      if (get_update_rate() < kLowestUpdateRate) {
        throw std::invalid_argument(
            "update_rate is " + std::to_string(get_update_rate()) +
            " Hz, at which the arm would oscillate. Give the controller manager 1000.");
      }
      configuration_ = read_configuration(*get_node(), get_robot_description());
      model_.emplace(configuration_->arm);
      is_simulated_ = get_node()->get_parameter("use_sim_time").as_bool();
      connect();
    } catch (const std::exception& error) {
      RCLCPP_ERROR(get_node()->get_logger(), "Cannot configure: %s", error.what());
      release();
      return CallbackReturn::FAILURE;
    }
    return CallbackReturn::SUCCESS;
  }

  CallbackReturn on_activate(const State&) override {
    positions_.setConstant(NAN);
    velocities_.setConstant(NAN);
    const ArmState& state = measure();
    if (!is_plausible(state)) {
      RCLCPP_ERROR(
          get_node()->get_logger(),
          "Cannot activate: the joints' state is not finite. Check the hardware component.");
      return CallbackReturn::FAILURE;
    }
    controller_.emplace(model_->limits(), configuration_->control, state);
    clock_.emplace(configuration_->control.command_timeout);
    // Commands from before this activation are stale.
    StampedCommand stale;
    static_cast<void>(commands_.get_latest(stale));
    guiding_ = false;
    states_due_ = 1.0;
    active_ = true;
    return CallbackReturn::SUCCESS;
  }

  CallbackReturn on_deactivate(const State&) override {
    active_ = false;
    // Hardware that goes on applying its last command must not be left pushing.
    write(JointVector::Zero());
    return CallbackReturn::SUCCESS;
  }

  CallbackReturn on_cleanup(const State&) override {
    release();
    return CallbackReturn::SUCCESS;
  }

  CallbackReturn on_error(const State& state) override { return on_cleanup(state); }

  controller_interface::return_type update(const rclcpp::Time& time,
                                           const rclcpp::Duration& period) override {
    // The arm judges the torque's rate by its own cycles, however late this update runs.
    const double dt = 1.0 / get_update_rate();
    // A simulator misses no cycle, though its clock may reach the manager in bursts.
    const int missed = is_simulated_ ? 0 : cycles_.missed(period.seconds(), dt);
    for (int cycle = 0; cycle < missed; ++cycle) {
      clock_->advance(dt);
      controller_->miss_cycle(dt);
    }
    controller_->set_guiding(guiding_);
    StampedCommand next;
    for (std::size_t taken = 0; taken < kQueueLength && commands_.pop(next); ++taken) {
      next.command.age = clock_->age(next.stamp);
      controller_->command(next.command);
    }
    clock_->advance(dt);
    const ArmState& state = measure();
    const JointVector& torques = controller_->update(state, dt);
    write(torques);
    // An arm that is already free compensates no payload.
    const Lift lift = controller_->mode() == ControlMode::kGuiding ? Lift() : controller_->lift();
    commanded_lift_ = lift.commanded;
    untold_lift_ = lift.untold;

    // Silence tells the other nodes that the arm's state is unknown.
    if (states_due_ >= 1.0 && is_plausible(state) &&
        publisher_->try_publish(snapshot(time, state, torques))) {
      states_due_ = std::fmod(states_due_, 1.0);
    }
    states_due_ += configuration_->state_publish_rate * dt * (1 + missed);
    return controller_interface::return_type::OK;
  }

 private:
  static constexpr unsigned kLowestUpdateRate = 500;  // Hz
  static constexpr std::size_t kQueueLength = 32;     // More than arrive in 20 missed cycles.

  InterfaceConfiguration interfaces(std::initializer_list<const char*> kinds) const {
    InterfaceConfiguration claimed{controller_interface::interface_configuration_type::INDIVIDUAL};
    if (configuration_) {
      for (const char* kind : kinds) {
        for (const auto& joint : configuration_->arm.joints) {
          claimed.names.push_back(joint + "/" + kind);
        }
      }
    }
    return claimed;
  }

  void connect() {
    const auto node = get_node();
    const auto latest_only = rclcpp::QoS(1).best_effort();
    subscription_ = node->create_subscription<ImpedanceCommand>(
        "~/command", latest_only,
        [this, base_frame = model_->base_frame()](const ImpedanceCommand& message) {
          // The queue is full only if the loop has stalled, and then the next command will do.
          static_cast<void>(active_ && commands_.push(from_message(message, base_frame)));
        });
    service_ = node->create_service<SetBool>(
        "~/set_guiding",
        [this](SetBool::Request::ConstSharedPtr request, SetBool::Response::SharedPtr response) {
          response->success = active_;
          if (!response->success) {
            response->message = "The controller is not active. Activate it first.";
            return;
          }
          response->message =
              request->data ? guiding_answer({commanded_lift_, untold_lift_}) : "Guiding is off.";
          guiding_ = request->data;
        });
    publisher_.emplace(rclcpp::create_publisher<Snapshot>(node, "~/state", latest_only));
  }

  void release() {
    active_ = false;
    subscription_.reset();
    service_.reset();
    publisher_.reset();
    controller_.reset();
    model_.reset();
    configuration_.reset();
  }

  // A missed lock is no error: the previous cycle's value is used, here and in write().
  const ArmState& measure() {
    for (int joint = 0; joint < kJointCount; ++joint) {
      positions_[joint] = state_interfaces_[joint].get_optional().value_or(positions_[joint]);
      velocities_[joint] =
          state_interfaces_[kJointCount + joint].get_optional().value_or(velocities_[joint]);
    }
    return model_->evaluate(positions_, velocities_);
  }

  void write(const JointVector& torques) {
    for (int joint = 0; joint < kJointCount; ++joint) {
      static_cast<void>(command_interfaces_[joint].set_value(torques[joint]));
    }
  }

  Snapshot snapshot(const rclcpp::Time& time, const ArmState& state,
                    const JointVector& torques) const {
    const bool has_gravity = configuration_->control.compensate_gravity;
    return {time,
            model_->base_frame().c_str(),
            configuration_->arm.tool_frame.c_str(),
            controller_->mode(),
            state.pose,
            state.jacobian * state.velocities,
            controller_->reference(),
            controller_->linear_stiffness(),
            controller_->angular_stiffness(),
            controller_->wrench(),
            controller_->commanded_wrench(),
            controller_->dropped_commands(),
            controller_->last_drop_reason(),
            &configuration_->control,
            state.positions,
            has_gravity ? JointVector(torques - state.gravity) : torques};
  }

  std::optional<Configuration> configuration_;
  std::optional<ArmModel> model_;
  std::optional<ImpedanceController> controller_;
  std::optional<CommandClock> clock_;
  CycleCounter cycles_;
  bool is_simulated_ = false;
  JointVector positions_;
  JointVector velocities_;
  double states_due_ = 0.0;

  // From the executor's threads to the real-time loop.
  realtime_tools::LockFreeSPSCQueue<StampedCommand, kQueueLength> commands_;
  std::atomic<bool> guiding_ = false;
  std::atomic<bool> active_ = false;
  // And back: a Lift, in two parts, since the whole would need a lock.
  std::atomic<double> commanded_lift_ = 0.0;
  std::atomic<double> untold_lift_ = 0.0;

  rclcpp::Subscription<ImpedanceCommand>::SharedPtr subscription_;
  rclcpp::Service<SetBool>::SharedPtr service_;
  // Last, so that its thread ends before the names and parameters that a snapshot points to.
  std::optional<realtime_tools::RealtimePublisher<Snapshot>> publisher_;
};

}  // namespace sdsrm_controllers

PLUGINLIB_EXPORT_CLASS(sdsrm_controllers::CartesianImpedanceController,
                       controller_interface::ControllerInterface)
