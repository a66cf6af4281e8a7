"""The names and qualities of service that more than one node uses. All names are relative."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

COMMAND = "sdsrm_controller/command"
STATE = "sdsrm_controller/state"
SET_GUIDING = "sdsrm_controller/set_guiding"
FREE = "sdsrm_recorder/free"
START_RECORDING = "sdsrm_recorder/start"
STOP_RECORDING = "sdsrm_recorder/stop"
DISCARD_LAST = "sdsrm_recorder/discard_last"
RECORDING = "sdsrm_recorder/recording"
TRAIN = "sdsrm_trainer/train"
LIST_SKILLS = "sdsrm_trainer/list_skills"
DESCRIBE_SKILL = "sdsrm_trainer/describe_skill"
SET_ASIDE = "sdsrm_trainer/set_aside"
RENAME_SKILL = "sdsrm_trainer/rename_skill"
REMOVE_SKILL = "sdsrm_trainer/remove_skill"
DEMONSTRATIONS = "sdsrm_trainer/demonstrations"
EXECUTE = "sdsrm_executor/execute"
MOVE_TO = "sdsrm_executor/move_to"
RUN_JOB = "sdsrm_executor/run_job"
CALIBRATE = "sdsrm_executor/calibrate"
PLAN = "sdsrm_executor/plan"
PLAN_JOB = "sdsrm_executor/plan_job"
STOP = "sdsrm_executor/stop"
HOLD = "sdsrm_executor/hold"
UNFINISHED_RUN = "sdsrm_executor/unfinished_run"
SET_SPEED_SCALE = "sdsrm_executor/set_speed_scale"
SPEED_SCALE = "sdsrm_executor/speed_scale"
SET_STIFFNESS_SCALE = "sdsrm_executor/set_stiffness_scale"
HEARTBEAT = "sdsrm_executor/heartbeat"
SET_GOAL = "sdsrm_executor/set_goal"
GOAL = "sdsrm_executor/goal"
ACTIVE_GOAL = "sdsrm_executor/active_goal"
PATH = "sdsrm_executor/path"
STIFFNESS = "sdsrm_executor/stiffness"
OBSTACLES = "sdsrm_executor/obstacles"
PLANNED_ARM = "sdsrm_executor/planned_arm"
MOVE_HAND = "sdsrm_hand/move"
HAND_STATE = "sdsrm_hand/state"
DESCRIPTION = "robot_description"
PUSH = "sdsrm_sim/wrench"
SCENE = "sdsrm_sim/scene"
PLACE_OBJECT = "sdsrm_sim/place_object"
FAULT = "sdsrm_arm/fault"
RECOVER = "sdsrm_arm/recover"


def best_effort(depth: int = 1) -> QoSProfile:
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def latched(depth: int = 1) -> QoSProfile:
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


LATCHED = latched()
