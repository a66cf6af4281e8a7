# What is stored under one name.

string name

# How many recordings there are to train from.
uint32 recordings

# True if there is a skill file that loads. `method` to `tool_frame` are set only then.
bool trained

# The skill file, on the trainer's machine. Empty if there is none.
string path

# Why the skill file does not load. Empty if it does, or if there is none.
string problem

# The options of TrainSkill, and the number of demonstrations that it learned from.
string method
string stiffness
uint32 demonstrations

# How long the skill takes as taught, in s.
float64 duration

# Where the first demonstration starts and where the skill ends, in m.
# Their frame_id is the base frame. An empty frame means that the recordings did not name it.
geometry_msgs/PoseStamped start
geometry_msgs/PoseStamped goal
string tool_frame

# The file names of the recordings that are trained on, and of those that were set aside.
string[] recording_files
string[] set_aside_files

# True if recordings were added, changed or set aside after the skill was trained.
bool outdated

# The names of the steps, if the name stands for a job: there is a job file, and no newer skill
# file. The fields above then describe the job, from its first skill's start to its last one's goal.
string[] steps

# The taught goal of each of those steps that moves the arm.
StepGoal[] step_goals

# As given to TrainSkill, in m.
float64 approach
float64 departure

# As given to TrainSkill, or by default. A minimum that was not given is zero.
float64 min_linear_stiffness
float64 max_linear_stiffness
float64 min_angular_stiffness
float64 max_angular_stiffness
