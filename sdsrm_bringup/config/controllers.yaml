# For every arm under ros2_control. The launch files add the names of its joints and frames.
/**/controller_manager:
  ros__parameters:
    update_rate: 1000
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    sdsrm_controller:
      type: sdsrm_controllers/CartesianImpedanceController

# Only RViz and TF read the joint states. Recordings come from the controller's state.
/**/joint_state_broadcaster:
  ros__parameters:
    update_rate: 50
