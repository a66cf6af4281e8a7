"""The errors for a request that is refused because of a place."""

from typing import NamedTuple

from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose


class Refusal(SdsrmError):
    """A path or a goal that the arm or the workspace rules out.

    Attributes:
        pose: The tool's, where the path is blocked. Or the goal or the start that is refused.
    """

    def __init__(self, message: str, pose: Pose) -> None:
        super().__init__(message)
        self.pose = pose

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.pose), self.__dict__


class JointRefusal(Refusal):
    """The cause lies in the joints, so another way to turn the tool might do."""


class Cause(NamedTuple):
    """What would go wrong, as a clause, and the `cure`, as a sentence."""

    what: str
    cure: str

    def on_path(self, targets: Array, index: int, kind: type[Refusal] = Refusal) -> Refusal:
        """The refusal of a path, at `index` of its evenly spaced `targets` (n, 4, 4)."""
        last = len(targets) - 1
        where = "at the goal" if index == last else f"at {min(index / last, 0.99):.0%} of the path"
        message = f"The arm cannot do this: {self.what} {where}. {self.cure}"
        return kind(message, pose_of(targets[index]))


def pose_of(transform: Array) -> Pose:
    """From a homogeneous matrix (4, 4)."""
    return Pose(transform[:3, 3], Rotation.from_matrix(transform[:3, :3]).as_quat())
