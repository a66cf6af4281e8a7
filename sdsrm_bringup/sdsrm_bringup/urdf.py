"""Changes to an arm's URDF. Each function changes the `robot` element that it is given."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from sdsrm_bringup.markup import add, remove, roll_pitch_yaw
from sdsrm_core import Obstacle, Pose
from sdsrm_core.arrays import Array
from sdsrm_core.sim.scene import NO_TURN, offset

NO_OFFSET = Pose((0.0, 0.0, 0.0), NO_TURN)


def attach(robot: Element, name: str, parent: str, pose: Pose = NO_OFFSET) -> Element:
    """Add the link `name`, fixed to `parent` by the joint `name`_joint, and give the link."""
    joint = add(robot, "joint", name=f"{name}_joint", type="fixed")
    add(joint, "parent", link=parent)
    add(joint, "child", link=name)
    _add_origin(joint, pose)
    return add(robot, "link", name=name)


def cut_off(robot: Element, link: str) -> None:
    """Remove `link` and all that hangs on it."""
    for child in robot.findall(f"joint/parent[@link='{link}']/../child"):
        cut_off(robot, child.attrib["link"])
    remove(robot, f"joint/child[@link='{link}']/..")
    remove(robot, f"link[@name='{link}']")


def fix_fingers(robot: Element, gap: float) -> None:
    """Fix the fingers `gap` metres apart, for an arm whose fingers nothing drives or reports."""
    for joint in robot.findall("joint[@type='prismatic']"):
        origin, axis = joint.findall("origin")[0], joint.findall("axis")[0]
        position, direction = (np.array(tag.attrib["xyz"].split(), float) for tag in (origin, axis))
        # A finger's axis is given in its own frame, which may be turned about z.
        turned = abs(float(origin.get("rpy", "0 0 0").split()[2])) > np.pi / 2
        origin.set("xyz", " ".join(map(str, position + direction * (-gap if turned else gap) / 2)))
        joint.set("type", "fixed")
        remove(joint, "mimic")


def add_hardware(
    robot: Element, plugin: str, joints: Sequence[str], start: Sequence[float]
) -> None:
    """Put `joints` under effort control by a ros2_control `plugin`, at `start` in rad."""
    component = add_component(robot, "arm", plugin)
    for name, position in zip(joints, start, strict=True):
        add_controlled_joint(component, name, position, "effort")


def add_component(robot: Element, name: str, plugin: str) -> Element:
    """Add a piece of hardware for ros2_control, which has no joints yet."""
    component = add(robot, "ros2_control", name=name, type="system")
    add(component, "hardware/plugin", plugin)
    return component


def add_controlled_joint(
    component: Element, name: str, position: float, command: str | None
) -> None:
    """The joint starts at `position`. Without a `command` interface it is only read."""
    joint = add(component, "joint", name=name)
    if command:
        add(joint, "command_interface", name=command)
    for kind, value in (("position", position), ("velocity", 0.0), ("effort", 0.0)):
        add(add(joint, "state_interface", name=kind), "param", value, name="initial_value")


def add_inertia(
    link: Element, mass: float, moments: Iterable[float], products: Iterable[float] = (0, 0, 0)
) -> None:
    """Give `link` a mass in kg at its origin, and in kg m² the inertia's xx yy zz and xy xz yz."""
    inertial = add(link, "inertial")
    add(inertial, "mass", value=mass)
    keys = ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")
    add(inertial, "inertia", None, **dict(zip(keys, (*moments, *products), strict=True)))


def add_solid(robot: Element, name: str, parent: str, shape: Obstacle) -> None:
    """Fix `shape` to `parent` as the link `name`."""
    link = attach(robot, name, parent, shape.pose)
    if shape.shape == "box":
        _add_geometry(link, shape, NO_OFFSET, "box", size=shape.size)
    else:
        radius, length = shape.radius_and_length
        _add_geometry(link, shape, NO_OFFSET, "cylinder", radius=radius, length=length)
        if shape.rounded:  # URDF has no capsules.
            for end in (-length / 2, length / 2):
                _add_geometry(link, shape, offset(NO_OFFSET, (0, 0, end)), "sphere", radius=radius)
    add_inertia(link, shape.mass, moments_of(shape))


def moments_of(shape: Obstacle) -> Array:
    """The inertia (3,) of the box around `shape`, in kg m²: m/3·(b² + c²) for half sides b, c."""
    halves = np.array(shape.size) / 2
    return shape.mass / 3 * (halves @ halves - halves**2)


def _add_geometry(link: Element, shape: Obstacle, pose: Pose, kind: str, **size: object) -> None:
    visual, collision = add(link, "visual"), add(link, "collision")
    for part in (visual, collision):
        _add_origin(part, pose)
        add(part, f"geometry/{kind}", None, **size)
    add(add(visual, "material", name=shape.name), "color", rgba=shape.colour)


def _add_origin(parent: Element, pose: Pose) -> None:
    add(parent, "origin", xyz=pose.position, rpy=roll_pitch_yaw(pose))
