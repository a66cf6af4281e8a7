"""The parameters of every node. This needs no ROS, so that a launch can check files first."""

import math

from sdsrm_core import Limits
from sdsrm_core.control.parameters import MAX_FRICTION
from sdsrm_core.typed import Field, Flag, Integer, Items, Number, Positive, Text
from sdsrm_ros.hand.settings import PARAMETERS as HAND

_MAX_SILENCE = 60.0  # s. A longer time-out for a lost node guards nothing, and is in milliseconds.
_MAX_WAIT = 600.0  # s, for something that is due at once
_MAX_SIMULATED_FRICTION = 10.0  # Nm: ten times a Panda's
_NO_LIMIT = 99_999.0  # Less may be a time in ms, or a speed in mm/s.
_NO_BOUND = 99.0  # m


def _seconds(default: float, maximum: float, meaning: str) -> Field:
    return Positive(maximum, "s", no_limit=_NO_LIMIT, default=default, meaning=meaning)


def _limit(name: str, maximum: float, unit: str) -> dict[str, Field]:
    default = getattr(Limits(), name)
    field = Positive(maximum, unit, no_limit=_NO_LIMIT, default=default, meaning="As in Limits.")
    return {f"limits.{name}": field}


def _corner(default: float, meaning: str) -> Field:
    outwards = math.copysign(_NO_BOUND, default)
    coordinate = Number(-10.0, 10.0, "m", may_be_infinite=True, no_limit=outwards)
    return Items(coordinate, 3, default=[default] * 3, meaning=meaning)


def _name_or_empty(meaning: str) -> Field:
    return Text(".*", "a name", default="", meaning=meaning)


_LIBRARY = {
    "skills_dir": Text(".+", "a folder", default="~/.sdsrm/skills", meaning="Holds the skills.")
}
# These may change while the executor runs.
EXECUTOR_SETTINGS = {
    "position_tolerance": Positive(0.1, "m", default=0.005, meaning="How near counts as arrived."),
    "orientation_tolerance": Positive(0.8, "rad", default=0.05, meaning="The same for rotation."),
    "hold_timeout": _seconds(10.0, math.inf, "How long the arm may be blocked."),
    "arrival_timeout": _seconds(3.0, _MAX_WAIT, "To arrive, after the motion has ended."),
    "state_timeout": _seconds(0.25, _MAX_SILENCE, "The longest gap in the state or the cycles."),
    "client_timeout": _seconds(1.0, _MAX_SILENCE, "The longest gap in the caller's heartbeat."),
    "hand_timeout": _seconds(1.0, _MAX_SILENCE, "The longest gap in the hand's state."),
    "goal_lifetime": _seconds(60.0, math.inf, "How long a goal from set_goal waits for a run."),
    "topic_goal_lifetime": _seconds(3.0, _MAX_WAIT, "The same for a goal from the topic."),
    # Each maximum is several times what any arm of this kind can do.
    **_limit("linear_speed", 10.0, "m/s"),
    **_limit("linear_acceleration", 100.0, "m/s²"),
    **_limit("angular_speed", 10.0, "rad/s"),
    **_limit("angular_acceleration", 100.0, "rad/s²"),
    **_limit("hold_force", 1000.0, "N"),
    **_limit("hold_torque", 300.0, "Nm"),
    "workspace.lower": _corner(-math.inf, "The minimum x, y and z of the tool."),
    "workspace.upper": _corner(math.inf, "The maximum x, y and z of the tool."),
    "obstacles": _name_or_empty("A YAML file. A change in it applies from the next request."),
}
_EXECUTOR = EXECUTOR_SETTINGS | {
    "realtime_priority": Integer(0, 99, default=0, meaning="For SCHED_FIFO; 0 is off.")
}
_RECORDER = {
    "pose_topic": _name_or_empty("A PoseStamped topic to record instead of the arm."),
    "tool_frame": _name_or_empty("The frame whose pose is on pose_topic."),
    "stiffness_topic": _name_or_empty("A Stiffness topic to record beside the poses."),
    "timeout": _seconds(2.0, _MAX_WAIT, "How long to wait for a pose or for the controller."),
}
_SIMULATOR = {
    "viewer": Flag(default=False, meaning="Show the arm in a window."),
    "scene": Text(default="empty", meaning="What stands around the arm, such as bottles."),
    "hand_connected": Flag(default=True, meaning="False unplugs the hand."),
    "imperfect": Flag(default=False, meaning="Make the arm as imperfect as a real Panda."),
    "seed": Integer(0, math.inf, default=0, meaning="Each gives another imperfect arm."),
    "friction": Number(
        0.0, _MAX_SIMULATED_FRICTION, "Nm", default=0.0, meaning="Dry, at each joint."
    ),
    "compensated_friction": Items(Number(0.0, MAX_FRICTION, "Nm"), 7, meaning="The controller's."),
    "publish_description": Flag(default=True, meaning="Unless another node does."),
    "publish_clock": Flag(default=False, meaning="Publish simulated time on /clock."),
}
_PENDANT = {
    "address": Text(default="127.0.0.1", meaning="The IPv4 address to listen on."),
    "port": Integer(0, 65535, default=0, meaning="The port to listen on. 0 takes a free one."),
    "page_timeout": _seconds(0.4, _MAX_SILENCE, "The longest silence of a page."),
}

NODES: dict[str, dict[str, Field]] = {
    "sdsrm_executor": _LIBRARY | _EXECUTOR,
    "sdsrm_hand": HAND,
    "sdsrm_pendant": _PENDANT,
    "sdsrm_recorder": _LIBRARY | _RECORDER,
    "sdsrm_sim": _SIMULATOR,
    "sdsrm_trainer": dict(_LIBRARY),
}
