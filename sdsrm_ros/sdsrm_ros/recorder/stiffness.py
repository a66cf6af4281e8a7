"""The teacher's stiffness, for the recorder."""

import math
import time

import numpy as np
from rclpy.exceptions import NameValidationException

from sdsrm_core import SdsrmError
from sdsrm_core.demos.stiffness import HALVES, Half
from sdsrm_msgs.msg import Stiffness
from sdsrm_ros import names
from sdsrm_ros.mailbox import Mailbox
from sdsrm_ros.node import SdsrmNode


class StiffnessSource:
    """A topic that fails during a recording costs no pose, since those still make a skill.

    Attributes:
        halves: Those that this recording has. Without a topic there are none.
        warning: What went wrong with the stiffness in this recording, or "".
    """

    def __init__(self, node: SdsrmNode, topic: str, timeout: float) -> None:
        self._node, self._topic, self._timeout = node, topic, timeout
        self.halves: list[Half] = []
        self._entries: list[float] = []
        self._base_frame, self._heard_at, self.warning = "", 0.0, ""
        try:
            self._mailbox = (
                Mailbox.open(node, Stiffness, topic, names.best_effort(1)) if topic else None
            )
        except NameValidationException as error:
            raise SdsrmError(f"stiffness_topic is {topic!r}. Give a valid topic name.") from error

    async def prepare(self, base_frame: str) -> None:
        """Refuse to begin unless a valid stiffness arrives."""
        if self._mailbox is None:
            return
        self._mailbox.clear()
        came: list[Stiffness] = []

        def has_come() -> bool:
            came.extend(self._news())
            return bool(came)

        if not await self._node.until(has_come, self._timeout):
            raise SdsrmError(
                f"No Stiffness arrives on {self._topic}. "
                "Start its publisher, or unset stiffness_topic."
            )
        self.halves = [half for half in HALVES if len(getattr(came[-1], half.name))] or [HALVES[0]]
        self._base_frame, self.warning = base_frame, ""
        self._take(came[-1])
        if self.warning:
            raise SdsrmError(self.warning)

    def latest(self) -> list[float]:
        """Nine numbers for each half. They are infinite for a bad matrix."""
        for message in self._news():
            self._take(message)
        if self.halves and time.monotonic() - self._heard_at > self._timeout:
            self.warning = f"Some of the stiffnesses are stale, because {self._topic} fell silent."
        return self._entries

    def _news(self) -> list[Stiffness]:
        return [message for message, _ in self._mailbox.take_all()] if self._mailbox else []

    def _take(self, message: Stiffness) -> None:
        self._entries, self._heard_at = [], time.monotonic()
        for half in self.halves:
            values = np.array(getattr(message, half.name))
            matrix = np.diag(values) if len(values) == 3 else values
            if matrix.size != 9:
                self._spoil(f"the {half.words} has {len(values)} numbers, and not nine or three")
            elif (frame := message.header.frame_id) not in ("", self._base_frame):
                self._spoil(f"the frame is {frame!r}, and not the poses' {self._base_frame!r}")
            elif fault := half.first_fault(matrix.reshape(1, 3, 3)):
                self._spoil(fault[1])
            else:
                self._entries += matrix.ravel().tolist()

    def _spoil(self, problem: str) -> None:
        """Empty cells would pass for a slow source. Training refuses these with their line."""
        self._entries += [math.inf] * 9
        self.warning = f"On {self._topic} {problem}. Correct its publisher."
