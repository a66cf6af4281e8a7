"""Moments of a simulation, kept so that they can be drawn later."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose
from sdsrm_core.sim.scene import Scene

FRAME_RATE = 25  # Hz
ARROW_SCALE = 0.01  # m/N: the drawn length of a force


class Frame(NamedTuple):
    """`joints` (7,), the `tool`'s position (3,), and a `force` (3,) at `lever` (3,) from it.

    `width` is between the fingers, by default the scene's grip. `objects` are its free ones' poses.
    """

    joints: Array
    tool: Array
    force: Array
    lever: Array
    width: float | None = None
    objects: tuple[Pose, ...] = ()


@dataclass
class Clip:
    """The frames of one demonstration or run, at `FRAME_RATE`."""

    title: str
    scene: Scene
    frames: list[Frame] = field(default_factory=list)

    def is_due(self, time: float) -> bool:
        """Whether the next frame is to be taken, `time` seconds into the clip."""
        return time * FRAME_RATE >= len(self.frames) - 1e-6
