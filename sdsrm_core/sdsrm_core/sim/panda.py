"""The Franka Panda's description, from the example-robot-data package."""

import importlib.metadata
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from sdsrm_core.control import JointLimits
from sdsrm_core.errors import SdsrmError

BASE_FRAME = "panda_link0"
TOOL_FRAME = "panda_hand_tcp"
JOINT_NAMES = tuple(f"panda_joint{number}" for number in range(1, 8))

# The elbow is bent and the hand points down, at (0.307, 0, 0.487).
HOME = (0.0, -0.785398, 0.0, -2.356194, 0.0, 1.570796, 0.785398)

_PACKAGE = "example-robot-data"
_URDF = f"{_PACKAGE}/robots/panda_description/urdf/panda.urdf"


def _share_folder() -> Path:
    # The package holds data alone, so it has no module to ask where it is.
    try:
        folder = importlib.metadata.distribution(_PACKAGE).locate_file("cmeel.prefix/share")
        if (Path(str(folder)) / _URDF).is_file():
            return Path(str(folder))
    except importlib.metadata.PackageNotFoundError:
        pass
    raise SdsrmError(
        f"The Panda's model is missing: {_PACKAGE} is not installed. Install the 'sim' extra: "
        'in a clone of the project, pip install "./sdsrm_core[sim]".'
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
    robot = read_urdf()
    limits = [robot.findall(f"joint[@name='{name}']/limit")[0].attrib for name in JOINT_NAMES]
    keys = ("lower", "upper", "velocity", "effort")
    return JointLimits(*(np.array([float(limit[key]) for limit in limits]) for key in keys))
