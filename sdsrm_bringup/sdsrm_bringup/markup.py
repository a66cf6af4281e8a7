"""Small tools for writing URDF and SDF."""

import warnings
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from sdsrm_core import Pose
from sdsrm_core.sim.scene import rotation_of


def add(parent: Element, path: str, text: object = None, **attributes: object) -> Element:
    """Add the nested elements `a/b/c`. The last gets the text and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.attrib.update({key: _spell(value) for key, value in attributes.items()})
    if text is not None:
        parent.text = _spell(text)
    return parent


def remove(parent: Element, path: str) -> None:
    """Remove the children that `path` finds."""
    for child in parent.findall(path):
        parent.remove(child)


def roll_pitch_yaw(pose: Pose) -> list[float]:
    """The orientation as both formats give it: rotations about the fixed x, y and z, in rad."""
    with warnings.catch_warnings():
        # At a pitch of 90° the angles are not unique, but they are still right.
        warnings.filterwarnings("ignore", "Gimbal lock")
        return rotation_of(pose).as_euler("xyz").tolist()


def as_text(root: Element) -> str:
    return tostring(root, encoding="unicode")


def _spell(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return " ".join(map(str, value))
    return str(value)
