"""A simulated person at a simulated arm, in MuJoCo or in Gazebo."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import WrenchStamped
from numpy.typing import ArrayLike

from sdsrm_core import Pose
from sdsrm_core.sim import Teacher
from sdsrm_core.sim.job_teacher import JobTeacher
from sdsrm_msgs.action import MoveHand
from sdsrm_msgs.srv import StopRecording
from sdsrm_ros import names
from sdsrm_ros.client import Client, require_success
from sdsrm_ros.conversions import fill_vectors, read_pose, read_seconds, read_twist

_FADE_TIME = 0.4  # s until an arm that was freed is limp


class Person:
    """Pushes and guides the arm. It keeps time by the arm's stamps, so it suits a slow simulator.

    `style` is passed on to each `Teacher`, for its `duration`, `stiffness` or `damping`.
    """

    def __init__(self, client: Client, **style: Any) -> None:
        self._client, self._style = client, style
        self._publisher = client.node.create_publisher(WrenchStamped, names.PUSH, 1)
        self._message = WrenchStamped()

    def push(self, wrench: ArrayLike) -> None:
        """Apply (6,), in N and Nm in the base frame, until the next push."""
        self._client.wait_for(self._publisher.get_subscription_count, names.PUSH)
        halves = self._message.wrench.force, self._message.wrench.torque
        fill_vectors(*halves, np.asarray(wrench, dtype=float))
        self._publisher.publish(self._message)

    def let_go(self) -> None:
        self.push(np.zeros(6))

    def guide(self, waypoints: Sequence[Pose], seed: int = 0) -> None:
        """Lead an arm that has just been freed through `waypoints`, and let go."""
        self.follow(Teacher(self._client.pose(), waypoints, seed=seed, **self._style))

    def follow(
        self, teacher: Teacher | JobTeacher, press: Callable[[str], object] | None = None
    ) -> None:
        """Pull as `teacher` does. Its keys go to `press`, or else straight to the hand."""
        state = self._client.state()
        keys = list(teacher.keys) if isinstance(teacher, JobTeacher) else []
        begin = read_seconds(state.header.stamp) + _FADE_TIME
        try:
            while (time := read_seconds(state.header.stamp) - begin) < teacher.duration:
                if keys and time >= keys[0][0]:
                    (press or self._work_hand)(keys.pop(0)[1])
                if time >= 0.0:
                    self.push(teacher.wrench(time, read_pose(state.pose), read_twist(state.twist)))
                state = self._client.state()
        finally:
            self.let_go()

    def move_to(self, pose: Pose) -> None:
        """Free the arm, lead it to `pose`, and make it hold there."""
        require_success(self._client.set_guiding(True))
        self.guide([pose])
        require_success(self._client.set_guiding(False))

    def demonstrate(
        self, name: str, waypoints: Sequence[Pose], seed: int = 0
    ) -> StopRecording.Response:
        """Record one demonstration from where the arm is. Each seed gives another."""
        require_success(self._client.start_recording(name))
        self.guide(waypoints, seed)
        return require_success(self._client.stop_recording())

    def demonstrate_job(self, name: str, teacher: JobTeacher) -> StopRecording.Response:
        """Record what `teacher` shows."""
        self._client.connect(names.MOVE_HAND)
        require_success(self._client.start_recording(name))
        self.follow(teacher)
        return require_success(self._client.stop_recording())

    def _work_hand(self, key: str) -> None:
        """Without waiting, because the person goes on holding the arm."""
        command = MoveHand.Goal.CLOSE if key == "close" else MoveHand.Goal.OPEN
        self._client.send(names.MOVE_HAND, command=command)
