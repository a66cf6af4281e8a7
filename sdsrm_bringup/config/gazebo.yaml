/**/sdsrm_controller:
  ros__parameters:
    # Unlike a real arm, Gazebo does not add gravity to the commanded torques.
    compensate_gravity: true
    # What the launch gives Gazebo's joints.
    friction: [0.27, 0.44, 0.32, 0.64, 0.42, 0.15, 0.28]

/**/robot_state_publisher:
  ros__parameters:
    # Else TF would be silent after a reset of the world, until the stamps had caught up.
    ignore_timestamp: true
