"""Offers any gripper as the action MoveHand and the topic HandState."""

import math
import time
from collections.abc import Callable
from typing import Protocol

from rclpy.action.server import ServerGoalHandle

from sdsrm_core import SdsrmError
from sdsrm_core.job import Hand
from sdsrm_core.job.hand import MAX_FORCE, MAX_WIDTH, millimetres
from sdsrm_msgs.action import MoveHand
from sdsrm_msgs.msg import HandState
from sdsrm_ros import names
from sdsrm_ros.conversions import fill_stamp, read_seconds
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.stopwatch import Stopwatch

_MAX_GOAL_AGE = 2.0  # s, as MoveHand says
_HOMING_STROKES = 3  # Homing takes about this many times as long as another command.
_Goal = MoveHand.Goal


class Gripper(Hand, Protocol):
    """A hand whose `fault` says only why it does not answer.

    After a command has taken too long, it is given the next one though it is still busy.
    """

    @property
    def failure(self) -> str:
        """Why it did not carry out the last command, or ""."""

    def home(self) -> None:
        """Find the fingers' range, and end open."""


class HandServer:
    """It never stops `gripper`, not even when the node ends, because that would let go.

    Args:
        timeout: The seconds of `clock` that closing or opening may take.
    """

    def __init__(
        self,
        node: SdsrmNode,
        gripper: Gripper,
        timeout: float,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._motion_time = Stopwatch(clock)
        self._node, self._gripper, self._timeout = node, gripper, timeout
        self._state = HandState()
        self._states = node.create_publisher(HandState, names.HAND_STATE, names.best_effort())
        node.offer_action(MoveHand, names.MOVE_HAND, self._move)

    def report(self) -> None:
        """Publish the width. Call it for each new measurement, from any one thread."""
        fill_stamp(self._state.stamp, time.time_ns())
        self._state.width = float(self._gripper.width)
        self._states.publish(self._state)

    async def _move(self, handle: ServerGoalHandle) -> MoveHand.Result:
        goal, gripper = handle.request, self._gripper
        self._check(goal)
        self._state.busy = True
        try:
            self._command(goal)
            timeout = self._timeout * (_HOMING_STROKES if goal.command == _Goal.HOME else 1)
            self._motion_time.restart()
            while gripper.busy and self._motion_time.elapsed < timeout:
                if gripper.fault or self._node.closing:
                    break
                await self._node.pause()
        finally:
            self._state.busy = False
        problem = gripper.fault or gripper.failure
        if gripper.busy and not problem:
            problem = "The hand has not finished. Look for what is in the fingers' way."
        return MoveHand.Result(
            success=not problem,
            message=problem or f"The fingers are {millimetres(gripper.width)} apart.",
            width=float(gripper.width),
        )

    def _check(self, goal: MoveHand.Goal) -> None:
        if goal.command not in (_Goal.CLOSE, _Goal.OPEN, _Goal.HOME):
            raise SdsrmError(f"command is {goal.command}. Give CLOSE (1), OPEN (2) or HOME (3).")
        if not 0.0 <= goal.width <= MAX_WIDTH:
            raise SdsrmError(f"width is {goal.width:g}. Give 0 to {MAX_WIDTH:g} m.")
        if not 0.0 < goal.force <= MAX_FORCE:
            raise SdsrmError(f"force is {goal.force:g}. Give up to {MAX_FORCE:g} N.")
        # A goal for a silent hand is late too, and sending it again would not help.
        if self._gripper.fault:
            raise SdsrmError(self._gripper.fault)
        seen = read_seconds(goal.state_stamp) or math.inf
        if time.time() - seen > _MAX_GOAL_AGE:
            raise SdsrmError("The goal came too late, so the hand stays as it is. Send it again.")
        if self._state.busy:
            raise SdsrmError("The hand is still moving. Wait for it.")

    def _command(self, goal: MoveHand.Goal) -> None:
        if goal.command == _Goal.CLOSE:
            self._gripper.grasp(goal.force)
        elif goal.command == _Goal.OPEN:
            self._gripper.move(goal.width or MAX_WIDTH)
        else:
            self._gripper.home()
