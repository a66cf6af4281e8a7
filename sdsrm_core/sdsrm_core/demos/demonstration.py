"""One recorded motion."""

from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from sdsrm_core.arrays import Array, finite_array, read_only
from sdsrm_core.demos.stiffness import HALVES, Half
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, unit_quaternions

_SERIES = ("times", "positions", "quaternions", "gripper_width", *(half.name for half in HALVES))


@dataclass(frozen=True, eq=False)
class Demonstration:
    """Poses over time, as recorded: stamps may repeat or be out of order, and signs may flip.

    Attributes:
        times: (samples,), in seconds.
        positions: (samples, 3), in metres.
        quaternions: (samples, 4), xyzw.
        source: What messages call it, usually its file.
        base_frame: The frame that the poses are given in; empty if unknown.
        tool_frame: The frame whose poses they are; empty if unknown.
        notes: What reading and cleaning did to it.
        gripper_width: (samples,), in metres between the fingers; None if it was not recorded.
            Where only a flag was, it is 1 for an open hand and 0 for a closed one.
        linear_stiffness: (samples, 3, 3), in N/m along the base frame's axes; None if it was not
            recorded. One (3, 3) may be given for all samples.
        angular_stiffness: Likewise, in Nm/rad.
    """

    times: Array
    positions: Array
    quaternions: Array
    source: str = ""
    base_frame: str = ""
    tool_frame: str = ""
    notes: tuple[str, ...] = ()
    gripper_width: Array | None = None
    linear_stiffness: Array | None = None
    angular_stiffness: Array | None = None

    def __post_init__(self) -> None:
        name = self.source or "The demonstration"
        times = finite_array(f"{name}: the time", self.times)
        if times.ndim != 1:
            raise SdsrmError(f"{name}: the time has shape {times.shape}. Give one stamp a sample.")
        samples = len(times)
        if samples < 2:
            raise SdsrmError(
                f"{name}: has {'one sample' if samples else 'no samples'}, but a motion needs "
                "at least two. Record it again."
            )
        positions = finite_array(f"{name}: the position", self.positions, (samples, 3))
        quaternions = finite_array(f"{name}: the quaternion", self.quaternions, (samples, 4))
        quaternions = unit_quaternions(f"{name}: the quaternion", quaternions)
        object.__setattr__(self, "times", read_only(times))
        object.__setattr__(self, "positions", read_only(positions))
        object.__setattr__(self, "quaternions", read_only(quaternions))
        object.__setattr__(self, "notes", tuple(self.notes))
        if self.gripper_width is not None:
            widths = finite_array(f"{name}: the gripper's width", self.gripper_width, (samples,))
            object.__setattr__(self, "gripper_width", read_only(widths))
        for half, values in stiffnesses_of(self).items():
            object.__setattr__(self, half.name, read_only(half.checked(name, values, samples)))

    @property
    def duration(self) -> float:
        """Seconds from the earliest stamp to the latest."""
        return float(self.times.max()) - float(self.times.min())

    def pose(self, index: int) -> Pose:
        """The pose of one sample."""
        return Pose(self.positions[index], self.quaternions[index])


def stiffnesses_of(demo: Demonstration) -> dict[Half, Array]:
    """The halves of the stiffness that were recorded."""
    return {half: each for half in HALVES if (each := getattr(demo, half.name)) is not None}


def with_samples(demo: Demonstration, rows: NDArray[Any], **changes: Any) -> Demonstration:
    """The `rows` of every series of `demo`, and then `changes` to any of its attributes."""
    series = {name: each[rows] for name in _SERIES if (each := getattr(demo, name)) is not None}
    return replace(demo, **series | changes)
