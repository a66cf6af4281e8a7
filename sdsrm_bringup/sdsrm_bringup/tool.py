"""The user's own tool, described once for the model, the tool frame and the arm's load."""

import math
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_bringup import urdf
from sdsrm_bringup.load import KEYS as LOAD_KEYS
from sdsrm_bringup.load import NO_LOAD, OFFSET, Load
from sdsrm_core import Pose, SdsrmError
from sdsrm_core.sim.scene import NO_TURN
from sdsrm_core.typed import Flag, Items, Number, Record, Text, located, open_typed, read_keys

_BODY_LINK = "sdsrm_tool_mass"
_FRAME_KEYS = {
    "name": Text(r"[A-Za-z][A-Za-z0-9_]*", "letters, digits and underscores", required=True),
    "xyz": OFFSET,
    "rpy": Items(Number(-math.tau, math.tau, "rad"), 3, default=(0.0, 0.0, 0.0)),
}
KEYS = LOAD_KEYS | {"in_desk": Flag(required=True), "frame": Record(_FRAME_KEYS)}


@dataclass(frozen=True)
class Tool:
    """All that is fixed to the flange, apart from the Franka Hand.

    Attributes:
        in_desk: Whether Desk's end effector includes it, so that the arm already carries it.
        frame: The name of its tool frame, and that frame's pose on the flange. None keeps the
            hand's, or the flange.
    """

    body: Load
    in_desk: bool
    frame: tuple[str, Pose] | None

    @classmethod
    def read(cls, file: Path) -> "Tool":
        """From a YAML file, as docs/real-arm.md describes it."""
        with open_typed(file) as content:
            values = read_keys(content, KEYS)
            with located(content, "inertia"):
                body = Load.checked(values["mass"], values["center_of_mass"], values["inertia"])
        if frame := values["frame"]:
            rotation = Rotation.from_euler("xyz", frame["rpy"])
            frame = frame["name"], Pose(frame["xyz"], rotation.as_quat())
        return cls(body, values["in_desk"], frame)

    @property
    def load(self) -> Load:
        """What the arm must be told, which adds it to Desk's end effector."""
        return NO_LOAD if self.in_desk else self.body

    def mount(self, robot: Element, flange: str) -> None:
        """Add its mass and its frame to the URDF `robot`."""
        link = urdf.attach(robot, _BODY_LINK, flange, Pose(self.body.center_of_mass, NO_TURN))
        products = self.body.inertia[np.triu_indices(3, 1)]
        urdf.add_inertia(link, self.body.mass, self.body.inertia.diagonal(), products)
        if self.frame:
            name, pose = self.frame
            if robot.find(f"link[@name='{name}']") is not None:
                raise SdsrmError(f"The arm already has a frame {name!r}. Name the tool's anew.")
            urdf.attach(robot, name, flange, pose)
