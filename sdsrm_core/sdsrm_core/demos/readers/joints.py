"""From joints to the tool's poses."""

import re
from collections.abc import Sequence

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.names import Name, listed
from sdsrm_core.demos.readers.options import ROBOT_OPTION, Options
from sdsrm_core.demos.readers.orientations import FULL_TURN, in_radians
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot.limits import JOINT_COUNT

LIMIT_TOLERANCE = 0.1  # rad. A real joint passes its nominal limit by less, a wrong column by more.
_FLANGE_IN_TCP = "0 0 -0.1034 0 0 0.382683 0.92388"
_BLOCK = 10_000  # samples at a time, since the links' frames take a kilobyte for each


def arm_joints(track: Track, names: list[str], width: int) -> list[int]:
    """Which of `width` columns are joints 1 to 7: by their `names` if there are any."""
    if not names:
        return list(range(JOINT_COUNT))
    numbers = ["" if "finger" in name else re.sub(r".*\D", "", name.strip()) for name in names]
    if len(names) != width or any(numbers.count(str(n + 1)) != 1 for n in range(JOINT_COUNT)):
        raise SdsrmError(
            f"{track.source}: its joints {listed(names)} are not numbered 1 to 7, in one order "
            "throughout. Keep only the arm's messages, and remove the names if they mislead."
        )
    return [numbers.index(str(joint + 1)) for joint in range(JOINT_COUNT)]


def fill_from_joints(track: Track, joints: Array, names: Sequence[Name], options: Options) -> None:
    """Set the poses and the frames of `track` by forward kinematics of `joints` (samples, 7)."""
    if (arm := options.arm) is None:
        track.ask(
            f"joints make poses only with the arm's model: give {ROBOT_OPTION}.", robot="panda"
        )
    is_other_link = re.search(r"(link\d|flange|_hand)$", options.tool_frame or "")
    if is_other_link and arm.tool_frame.endswith("hand_tcp") and not options.tool_transform:
        raise SdsrmError(
            f"{track.source}: its joints give the poses of {arm.tool_frame}, and --tool-frame "
            f"would only rename that to {options.tool_frame}. Add --tool-transform, which is "
            f"{_FLANGE_IN_TCP} for the flange, or give a URDF to --robot."
        )
    track.require_finite("joint position", joints)
    # Within a full turn they are radians: no arm is taught with every joint below 6.3 degrees.
    radians = in_radians(track, joints, names, options, np.abs(joints).max() <= FULL_TURN)
    beyond = np.maximum(arm.limits.lower - radians, radians - arm.limits.upper) > LIMIT_TOLERANCE
    if beyond.any():
        sample, joint = np.argwhere(beyond)[0]
        problem = (
            f"joint {joint + 1} is at {radians[sample, joint]:.3g} rad, but that of the {arm.name} "
            f"goes from {arm.limits.lower[joint]:.3g} to {arm.limits.upper[joint]:.3g}."
        )
        if beyond.any(axis=1).mean() < 0.1:
            track.refuse(sample, f"{problem} Correct or delete the sample.")
        raise SdsrmError(
            f"{track.source}: {problem} Check that it is this arm, the angles' unit, and that "
            "--joints-from names its joints in order."
        )
    poses = np.vstack(
        [arm.poses(radians[at : at + _BLOCK]) for at in range(0, len(joints), _BLOCK)]
    )
    track.positions, track.quaternions, track.position_unit = poses[:, :3], poses[:, 3:], "m"
    track.base_frame, track.tool_frame = arm.base_frame, arm.tool_frame
    track.notes.append(f"computed the poses of {arm.tool_frame} from the joints")
