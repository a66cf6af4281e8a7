"""The latest of each topic that the page shows."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any

from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import HandState, ImpedanceState, UnfinishedRun
from sdsrm_pendant import plain
from sdsrm_pendant.model import Model
from sdsrm_ros import names
from sdsrm_ros.arm import FaultWatch
from sdsrm_ros.conversions import read_pose
from sdsrm_ros.mailbox import StateStream
from sdsrm_ros.recording_flag import RecordingWatch

_LATCHED_TOPICS: dict[str, tuple[type, str, Callable[[Any], object]]] = {
    "path": (Path, names.PATH, plain.positions),
    "obstacles": (MarkerArray, names.OBSTACLES, plain.solids),
    "scene": (MarkerArray, names.SCENE, plain.solids),
    "unfinished": (UnfinishedRun, names.UNFINISHED_RUN, plain.unfinished_run),
}


class Watch:
    """Call `poll` often.

    Attributes:
        model: None until the arm's description has come.
    """

    def __init__(self, node: Node, recorder: RecordingWatch) -> None:
        self.arm = StateStream(node, ImpedanceState, names.STATE)
        self.hand = StateStream(node, HandState, names.HAND_STATE)
        self.recorder, self.fault = recorder, FaultWatch(node)
        self.model: Model | None = None
        self._log = node.get_logger()
        self._latched: dict[str, Any] = {key: [] for key in _LATCHED_TOPICS}
        node.create_subscription(String, names.DESCRIPTION, self._hear_model, names.LATCHED)
        for key, (kind, topic, convert) in _LATCHED_TOPICS.items():
            node.create_subscription(kind, topic, partial(self._keep, key, convert), names.LATCHED)

    @property
    def mode(self) -> int | None:
        """That of ImpedanceState. None if no state arrives."""
        state = self.arm.within()
        return state.mode if state else None

    def poll(self) -> None:
        self.arm.poll()
        self.hand.poll()

    def view(self) -> dict[str, Any]:
        view = self._latched | {"arm": None}
        if state := self.arm.within():
            with contextlib.suppress(SdsrmError):
                view["arm"] = self._arm_view(state)
            if self.model:
                frames = {"base": state.header.frame_id, "tool": state.tool_frame}
                view["model"] = {"version": self.model.version, **frames}
        return view

    def _arm_view(self, state: ImpedanceState) -> dict[str, Any]:
        read_pose(state.pose)  # What is no pose cannot be drawn.
        hand = self.hand.within()
        return {
            "pose": plain.pose(state.pose),
            "joints": plain.numbers(state.joint_positions),
            "stiffness": plain.numbers(state.linear_stiffness, digits=0),
            "width": hand and plain.numbers([hand.width])[0],
        }

    def _hear_model(self, description: String) -> None:
        try:
            self.model = Model(description.data)
        except SdsrmError as error:
            self._log.warning(str(error))

    def _keep(self, key: str, convert: Callable[[Any], object], message: Any) -> None:
        self._latched[key] = convert(message)
