# For a real Panda or FR3, and for the mock that stands in for one.
/**/sdsrm_controller:
  ros__parameters:
    # The arm adds gravity to every command itself.
    compensate_gravity: false
    rotor_inertia: [0.195, 0.195, 0.195, 0.195, 0.074, 0.074, 0.074]
    # Unsmoothed, the noise of the joints' velocities alone takes the torque to its rate limit.
    velocity_smoothing: 0.001
    # A Panda's, which is low for both arms. Too much would push the arm ahead of its path.
    # Calibration measures your arm's own.
    friction: [0.27, 0.44, 0.32, 0.64, 0.42, 0.15, 0.28]
    # Above the 30 N of drilling and below the collision threshold: the arm yields before a reflex.
    max_spring_force: 35.0

# Past these estimates of an outside load, the arm stops by reflex.
/**/sdsrm_start_arm:
  ros__parameters:
    collision:
      torque: [35.0, 35.0, 32.0, 30.0, 29.0, 27.0, 24.0]  # Nm, at each joint
      force: [40.0, 40.0, 40.0, 35.0, 35.0, 35.0]  # N and Nm, at the tool
    timeout: 30.0  # s, for each answer of the driver
    connect_timeout: 4.0  # s, for the arm or the hand to take the connection

# The hand sends no more states than this, and each poll blocks its node until the next.
/**/franka_gripper:
  ros__parameters:
    state_publish_rate: 15

# Until it is calibrated, friction may stop a real arm some millimetres short.
/**/sdsrm_executor:
  ros__parameters:
    position_tolerance: 0.01
    orientation_tolerance: 0.08
