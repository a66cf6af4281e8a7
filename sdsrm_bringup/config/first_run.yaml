# Soft, weak and slow, for the first run on an arm. Give it as params_file.
/**/sdsrm_controller:
  ros__parameters:
    hold_linear_stiffness: 200.0
    hold_angular_stiffness: 15.0
    # However stiff a skill is, the spring pulls no harder than this.
    max_spring_force: 20.0
    max_spring_torque: 5.0
    max_linear_speed: 0.2
    max_angular_speed: 0.6
    approach_linear_speed: 0.1
    approach_angular_speed: 0.3

/**/sdsrm_executor:
  ros__parameters:
    limits:
      linear_speed: 0.15
      angular_speed: 0.5
    position_tolerance: 0.03
    orientation_tolerance: 0.15
