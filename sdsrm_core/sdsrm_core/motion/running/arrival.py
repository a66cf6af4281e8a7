"""The one rule of arrival: the measured tool rests near the goal."""

from dataclasses import dataclass

from sdsrm_core.errors import require_positive
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose

_RESTING_TIME = 0.1  # s. An arm that swings through its goal is not still for so long.
_RESTING = Tolerance(0.001, 0.01)  # in that time: 0.01 m/s and 0.1 rad/s
_SETTLING_TIME = 1.5  # s for the controller to overcome the friction, which is slow


@dataclass(frozen=True)
class Arrival:
    """The tool must rest within `distance` m and `angle` rad of a goal, in `timeout` seconds."""

    distance: float = 0.005
    angle: float = 0.05
    timeout: float = 3.0

    def __post_init__(self) -> None:
        for name in ("distance", "angle", "timeout"):
            require_positive(name, getattr(self, name))


class Settling:
    """Watches the arm from the `time` at which the setpoint has come to rest.

    At first it accepts only `fine_share` of the tolerances, so that the arm can get nearer.
    """

    def __init__(self, arrival: Arrival, time: float, fine_share: float = 1.0) -> None:
        self._arrival, self._began, self._fine_share = arrival, time, fine_share
        self._resting_at: Pose | None = None
        self._resting_since = time

    def has_arrived(self, measured: Pose, goal: Pose, time: float) -> bool:
        """Raises a `Fault` once the arm is overdue."""
        arrival, waited = self._arrival, time - self._began
        if self._resting_at is None or not _RESTING.contains(measured, self._resting_at):
            self._resting_at, self._resting_since = measured, time
        share = 1.0 if waited > min(_SETTLING_TIME, 0.5 * arrival.timeout) else self._fine_share
        is_near = Tolerance(share * arrival.distance, share * arrival.angle).contains(
            measured, goal
        )
        if is_near and time - self._resting_since >= _RESTING_TIME:
            return True
        if waited > arrival.timeout:
            raise Fault(
                FaultKind.NOT_REACHED,
                "The arm did not come to rest at the goal, but "
                f"{1e3 * measured.distance_to(goal):.0f} mm from it. Look for what is in its way, "
                "and check the mass of what it holds.",
            )
        return False
