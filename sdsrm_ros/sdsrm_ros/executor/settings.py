"""The executor's parameters. They can be changed at any time, and apply from the next run."""

import dataclasses
import math
import os
from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter

from sdsrm_core import Limits, Obstacle, SdsrmError, Workspace, load_obstacles
from sdsrm_core.errors import require_positive
from sdsrm_core.job import Arrival
from sdsrm_ros.executor.goals.owner import Lifetimes
from sdsrm_ros.node import SdsrmNode

_THRESHOLDS = {
    "position_tolerance": (0.005, "How near the measured tool must come to the goal, in m."),
    "orientation_tolerance": (0.05, "How near it must turn to the goal, in rad."),
    "hold_timeout": (10.0, "Seconds that the arm may be blocked before the run aborts."),
    "arrival_timeout": (3.0, "Seconds that the arm gets to arrive after the motion has ended."),
    "state_timeout": (0.25, "Seconds without a state, or without a cycle, until the run aborts."),
    "client_timeout": (1.0, "Seconds without the caller's heartbeat until the run aborts."),
    "hand_timeout": (1.0, "Seconds without the hand's state until a job aborts."),
    "goal_lifetime": (60.0, "Seconds that a goal from set_goal waits for a run."),
    "topic_goal_lifetime": (3.0, "Seconds that a goal from the topic waits for a run."),
}
_LIMITS = {
    f"limits.{field.name}": (field.default, f"The motion's {field.name}, in SI units.")
    for field in dataclasses.fields(Limits)
}
_BOX = {
    "workspace.lower": ([-math.inf] * 3, "The least x, y and z of the tool, in m."),
    "workspace.upper": ([math.inf] * 3, "The greatest x, y and z of the tool, in m."),
}
_FILES = {"obstacles": ("", "A YAML file of obstacles. It is read anew for each request.")}
_PARAMETERS: dict[str, tuple[Any, str]] = {**_THRESHOLDS, **_LIMITS, **_BOX, **_FILES}
_MIN_NODE_TIMEOUT = 1.0  # s. Discovery alone can take most of it.
# s. On a busy machine a simulator runs on while its clock, its state or the executor waits for a
# core. The controller then brakes as ever, but nobody stands by that arm, so the run may go on.
_BUSY_SIMULATOR = 3.0


@dataclasses.dataclass(frozen=True)
class Settings:
    """One valid set of the parameters. `workspace` is the default one, cut by their box."""

    position_tolerance: float
    orientation_tolerance: float
    hold_timeout: float
    arrival_timeout: float
    state_timeout: float
    client_timeout: float
    hand_timeout: float
    goal_lifetime: float
    topic_goal_lifetime: float
    limits: Limits
    workspace: Workspace
    use_sim_time: bool
    obstacles: str

    def read_obstacles(self) -> tuple[Obstacle, ...]:
        """As their file is now."""
        return load_obstacles(os.path.expanduser(self.obstacles)) if self.obstacles else ()

    @property
    def max_gap(self) -> float:
        """Seconds without a state, or without a cycle, that end a run."""
        return max(self.state_timeout, _BUSY_SIMULATOR if self.use_sim_time else 0.0)

    @property
    def node_timeout(self) -> float:
        """Seconds to wait for another node, where no motion depends on a quick answer."""
        return max(self.max_gap, _MIN_NODE_TIMEOUT)

    @property
    def max_hand_silence(self) -> float:
        """Seconds without the hand's state that end a job."""
        return max(self.hand_timeout, _BUSY_SIMULATOR if self.use_sim_time else 0.0)

    @property
    def lifetimes(self) -> Lifetimes:
        return Lifetimes(self.goal_lifetime, self.topic_goal_lifetime)

    @property
    def arrival(self) -> Arrival:
        return Arrival(self.position_tolerance, self.orientation_tolerance, self.arrival_timeout)


def declare_settings(node: SdsrmNode) -> None:
    """Declare the parameters, and from then on refuse a change that makes them invalid."""
    for name, (default, description) in _PARAMETERS.items():
        node.setting(name, default, description, fixed=False)
    read_settings(node).read_obstacles()

    def judge(parameters: list[Parameter]) -> SetParametersResult:
        changes = {parameter.name: parameter.value for parameter in parameters}
        try:
            if "use_sim_time" in changes:
                raise SdsrmError("use_sim_time cannot change. Restart the executor with it.")
            settings = read_settings(node, changes)
            if "obstacles" in changes:
                settings.read_obstacles()
        except SdsrmError as error:
            return SetParametersResult(reason=str(error))
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(judge)


def read_settings(node: SdsrmNode, changes: Mapping[str, Any] | None = None) -> Settings:
    values = {name: node.get_parameter(name).value for name in (*_PARAMETERS, "use_sim_time")}
    return make_settings(values | dict(changes or {}))


def make_settings(parameters: Mapping[str, Any]) -> Settings:
    """From the parameters that differ from their defaults. Raises SdsrmError for a bad one."""
    values = {name: default for name, (default, _) in _PARAMETERS.items()} | dict(parameters)
    return Settings(
        **{name: require_positive(name, values[name]) for name in _THRESHOLDS},
        limits=Limits(**{name.removeprefix("limits."): values[name] for name in _LIMITS}),
        workspace=Workspace(lower=values["workspace.lower"], upper=values["workspace.upper"]),
        use_sim_time=values.get("use_sim_time", False),
        obstacles=values["obstacles"],
    )
