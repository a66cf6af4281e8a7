"""The executor's parameters. They can be changed at any time, and apply from the next run."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter

from sdsrm_core import Limits, Obstacle, SdsrmError, Workspace, load_obstacles
from sdsrm_core.job import Arrival
from sdsrm_core.typed import Flag, read_keys
from sdsrm_ros.executor.goals.owner import Lifetimes
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.parameters import EXECUTOR_SETTINGS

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
    for name in EXECUTOR_SETTINGS:
        node.setting(name, fixed=False)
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
    values = {name: node.get_parameter(name).value for name in (*EXECUTOR_SETTINGS, "use_sim_time")}
    return make_settings({name: (changes or {}).get(name, old) for name, old in values.items()})


def make_settings(parameters: Mapping[str, Any]) -> Settings:
    """From the parameters that differ from their defaults. Raises SdsrmError for a bad one."""
    values = read_keys(parameters, EXECUTOR_SETTINGS | {"use_sim_time": Flag(default=False)})
    limits = {f.name: values.pop(f"limits.{f.name}") for f in dataclasses.fields(Limits)}
    workspace = Workspace(lower=values.pop("workspace.lower"), upper=values.pop("workspace.upper"))
    return Settings(limits=Limits(**limits), workspace=workspace, **values)
