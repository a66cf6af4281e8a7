"""The Franka Panda's description, from the example-robot-data package."""

import importlib.metadata
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from sdsrm_core.errors import SdsrmError, install_hint
from sdsrm_core.robot import JointLimits, Robot, franka

_PANDA = Robot.named("panda")

BASE_FRAME = _PANDA.base_frame
TOOL_FRAME = _PANDA.tool_frame
JOINT_NAMES = _PANDA.joint_names
FINGER_JOINTS = ("panda_finger_joint1", "panda_finger_joint2")
FINGER_LINKS = ("panda_leftfinger", "panda_rightfinger")
HAND_LINKS = ("panda_link7", "panda_hand", *FINGER_LINKS)
HOME = franka.HOME

_PACKAGE = "example-robot-data"
_URDF = f"{_PACKAGE}/robots/panda_description/urdf/panda.urdf"


def _share_folder() -> Path:
    # The package contains only data, so it has no module to ask where it is.
    try:
        folder = importlib.metadata.distribution(_PACKAGE).locate_file("cmeel.prefix/share")
        if (Path(str(folder)) / _URDF).is_file():
            return Path(str(folder))
    except importlib.metadata.PackageNotFoundError:
        pass
    raise SdsrmError(
        f"The Panda's model is missing: {_PACKAGE} is not installed. {install_hint('sim')}"
    )


def urdf_path() -> Path:
    """The Panda's URDF as it is installed. Its meshes are named by `package://` addresses."""
    return _share_folder() / _URDF


def read_urdf() -> ElementTree.Element:
    """The Panda's URDF, with each mesh named by its absolute path."""
    share = _share_folder()
    robot = ElementTree.parse(share / _URDF).getroot()
    for mesh in robot.iter("mesh"):
        mesh.set("filename", str(share / mesh.attrib["filename"].removeprefix("package://")))
    return robot


def joint_limits() -> JointLimits:
    """The Panda's limits of position, speed and torque."""
    return _PANDA.limits


def simulated_robot(name: str) -> Robot:
    """The `Robot` "panda" or "fr3", under the names that the simulation has for both."""
    return replace(
        Robot.named(name), base_frame=BASE_FRAME, tool_frame=TOOL_FRAME, joint_names=JOINT_NAMES
    )
