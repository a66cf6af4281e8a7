"""What would make a real arm stop by reflex."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control import ArmState
from sdsrm_core.robot import JOINT_COUNT, Robot, franka
from sdsrm_core.sim.model import STEP

_BATCH = 200  # Cycles are judged together, at a tenth of the cost.
_SELF_COLLISION_STRIDE = 10  # cycles between two checks, which are costly
_MIN_SPEED_LIMIT = 0.01  # rad/s. Near an FR3's stop the limit is zero, but joints still creep.


class ReflexMonitor:
    """Watches every cycle, and notes when each cause first arose."""

    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._found: dict[str, float] = {}
        self._cycles: list[tuple[Array, ...]] = []
        self._judged = 0
        self._last_torques = np.zeros(JOINT_COUNT)

    @property
    def found(self) -> dict[str, float]:
        """For each cause, in words, the time at which it first arose. The earliest is first."""
        self._judge()
        return dict(sorted(self._found.items(), key=lambda entry: entry[1]))

    def watch(
        self, state: ArmState, velocities: Array, torques: Array, wrench: Array, external: Array
    ) -> None:
        """Take a cycle: the true `velocities`, the commanded `torques`, and a push.

        The push is a `wrench` at the tool, and the `external` joint torques that it causes.
        """
        own = velocities.copy(), torques.copy()
        self._cycles.append((state.positions, state.gravity, *own, wrench, external))
        if len(self._cycles) == _BATCH:
            self._judge()

    def _judge(self) -> None:
        if not self._cycles:
            return
        joints, gravity, velocities, torques, wrenches, external = map(
            np.array, zip(*self._cycles, strict=True)
        )
        robot, limits = self._robot, self._robot.limits
        rates = np.diff(torques, axis=0, prepend=self._last_torques[None]) / STEP
        speed_limits = np.maximum(limits.speeds_at(joints, velocities), _MIN_SPEED_LIMIT)
        for limit, passed in (
            ("position limit", limits.room(joints) < 0.0),
            ("speed limit", np.abs(velocities) > speed_limits),
            ("torque limit", np.abs(torques + gravity) > limits.torque),
            ("limit of torque rate", np.abs(rates) > franka.TORQUE_RATE + 1e-6),
            ("collision threshold", np.abs(external) > franka.COLLISION_TORQUES),
        ):
            for joint in np.flatnonzero(passed.any(axis=0)):
                self._note(f"joint {joint + 1} passed its {limit}", passed[:, joint].argmax())
        pushed = (np.abs(wrenches) > franka.COLLISION_WRENCH).any(axis=1)
        if pushed.any():
            self._note("the tool passed its collision threshold", pushed.argmax())

        segments = robot.body.segments(robot.chain.frames(joints[::_SELF_COLLISION_STRIDE]))
        near = robot.body.self_gaps(segments) < franka.SELF_COLLISION_GAP
        if near.any():
            sample = near.any(axis=1).argmax()
            self._note("the arm came too near itself", sample * _SELF_COLLISION_STRIDE)
        self._judged += len(self._cycles)
        self._last_torques, self._cycles = torques[-1], []

    def _note(self, cause: str, cycle: int | np.integer) -> None:
        self._found.setdefault(cause, (self._judged + int(cycle)) * STEP)
