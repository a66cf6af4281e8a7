/**/sdsrm_controller:
  ros__parameters:
    # Unlike a real arm, Gazebo does not add gravity to the commanded torques.
    compensate_gravity: true
