"""What is known of the arm in one cycle."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from sdsrm_core.pose import Pose, refuse_pose


class Measurement(NamedTuple):
    """The arm's state. What was not measured is None.

    Attributes:
        pose: The tool's.
        joints: (7,), in rad.
        torques: (7,): what the controller commands at the joints, without gravity, in Nm.
        external_wrench: (6,): what acts on the tool, in N and Nm, in the base frame.
        gripper: The width between the fingers, in m.
    """

    pose: Pose
    joints: ArrayLike | None = None
    torques: ArrayLike | None = None
    external_wrench: ArrayLike | None = None
    gripper: float | None = None


def measured_pose(measured: Measurement | Pose | None) -> Pose | None:
    """The pose in what a generator's `step` was given."""
    pose = measured.pose if isinstance(measured, Measurement) else measured
    if not (isinstance(pose, Pose) or measured is None):
        refuse_pose("measured pose", pose)
    return pose
