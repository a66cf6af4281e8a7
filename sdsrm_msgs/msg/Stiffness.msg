# The stiffness that a teacher means at one moment, such as from muscle signals, for the recorder.

# frame_id is the arm's base frame, or empty.
std_msgs/Header header

# Nine numbers row by row, or the three of a diagonal. Empty if that half is not recorded.
float64[] linear_stiffness   # N/m
float64[] angular_stiffness  # Nm/rad
