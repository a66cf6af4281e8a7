# One setpoint for the Cartesian impedance controller. Send them at 1 kHz, best effort.
# The controller drops a command that it cannot trust, and counts it in ImpedanceState.
# When commands stop, it brakes and holds.

# stamp is the instant that the setpoint is for. Zero means now.
# frame_id is the arm's base frame, in which everything below is expressed.
std_msgs/Header header

# Where the tool should be, in m.
geometry_msgs/Pose pose

# How the tool should move, in m/s and rad/s.
geometry_msgs/Twist twist

# Symmetric positive definite 3x3 matrices, row by row. The default, all zeros, is dropped.
float64[9] linear_stiffness   # N/m
float64[9] angular_stiffness  # Nm/rad

# The seven planned joints, from base to tool, in rad. They steer the elbow, and never the tool.
# If empty, the elbow keeps its posture.
float64[] joints

# What the tool exerts besides the spring, in N and Nm. For a payload m, force.z is 9.81 m.
# It stays in force when commands stop, and fades in guiding.
geometry_msgs/Wrench wrench
