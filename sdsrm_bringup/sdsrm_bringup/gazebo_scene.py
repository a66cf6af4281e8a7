"""The Gazebo world and arm for a scene. The scenes are those of the MuJoCo simulation."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from sdsrm_bringup import sdf, urdf
from sdsrm_bringup.markup import add, remove
from sdsrm_core.robot import franka
from sdsrm_core.robot.franka import HAND_SPEED, HAND_WIDTH, MIN_GRIP_FORCE
from sdsrm_core.sim import BASE_FRAME, HOME, JOINT_NAMES, TOOL_FRAME
from sdsrm_core.sim.model import ROTOR_INERTIA
from sdsrm_core.sim.panda import FINGER_JOINTS, FINGER_LINKS
from sdsrm_core.sim.scene import TABLE, Scene
from sdsrm_core.sim.tasks.bottles import bottle_scene
from sdsrm_core.sim.tasks.plate import DRILLING
from sdsrm_core.sim.tasks.rack import STACKING

# Two links at the tool, which take the pushes in turn.
HANDLES = ("push_handle_a", "push_handle_b")
# The second finger mimics the first, which a gripper controller drives.
HAND_COMPONENT = "hand"

_HARDWARE = "gz_ros2_control/GazeboSimSystem"
_STUDS = [(x, z) for x in (-0.006, 0.006) for z in (0.029, 0.053)]  # m, on a finger
_STUD_RADIUS = 0.002  # m
_FINGER_OVERTRAVEL = 0.001  # m beyond each end. In Gazebo, a joint that reaches its limit sticks.


@dataclass(frozen=True)
class Setting:
    """A scene, and the joint positions (7,) in rad at which the arm starts in it."""

    scene: Scene
    start: Sequence[float]


# The tasks begin at their first demonstration's start.
SETTINGS = {
    "table": Setting(Scene(fixtures=(TABLE,)), HOME),
    "rack": Setting(STACKING.scene, (-0.102, -0.394, -0.286, -2.542, -0.13, 2.158, 0.491)),
    "drilling": Setting(DRILLING.scene, (-0.01, 0.212, -0.544, -2.284, 0.173, 2.459, -0.156)),
    "bottles": Setting(bottle_scene(), HOME),
}


def furnished_world(empty_world: Path, scene: Scene, arm_file: Path) -> ElementTree.Element:
    """The SDF of `empty_world`, with the arm's URDF and a model for each of the scene's things."""
    root = ElementTree.parse(empty_world).getroot()
    world = root.findall("world")[0]
    # A reset restores the world's file, so it would delete an arm that was spawned later.
    add(world, "include/uri", arm_file)
    for name in dict.fromkeys(shape.name for shape in scene.fixtures):
        sdf.add_fixture(world, name, [shape for shape in scene.fixtures if shape.name == name])
    for free in scene.objects:
        sdf.add_free_object(world, free)
    return root


def fit_for_gazebo(
    robot: ElementTree.Element, setting: Setting, namespace: str, parameter_files: Sequence[Path]
) -> None:
    """Bolt the Panda `robot` down, give it what it holds, and put it under ros2_control."""
    _bolt_down(robot)
    _add_rotor_inertia(robot)
    _add_friction(robot)
    for number, shape in enumerate(setting.scene.held):
        urdf.add_solid(robot, f"{shape.name}_{number}", TOOL_FRAME, shape)
    for handle in HANDLES:
        # Gazebo merges a fixed link into its parent, unless it has a mass and is told not to.
        urdf.add_inertia(urdf.attach(robot, handle, TOOL_FRAME), 1e-3, [1e-6] * 3)
        add(add(robot, "gazebo", reference=f"{handle}_joint"), "preserveFixedJoint", "true")

    urdf.add_hardware(robot, _HARDWARE, JOINT_NAMES, setting.start)
    if setting.scene.objects:
        _drive_fingers(robot, setting.scene.grip)
    plugin = add(
        robot,
        "gazebo/plugin",
        filename="gz_ros2_control-system",
        name="gz_ros2_control::GazeboSimROS2ControlPlugin",
    )
    add(plugin, "ros/namespace", namespace)
    for file in parameter_files:
        add(plugin, "parameters", file)


def without_mimics(robot: ElementTree.Element) -> ElementTree.Element:
    """A copy for the physics, which has no mimic joints. ros2_control moves them instead."""
    model = copy.deepcopy(robot)
    for joint in model.findall("joint"):
        remove(joint, "mimic")
    return model


def _bolt_down(robot: ElementTree.Element) -> None:
    add(robot, "link", name="world")
    joint = add(robot, "joint", name="world_joint", type="fixed")
    add(joint, "parent", link="world")
    add(joint, "child", link=BASE_FRAME)
    # The base touches the table for ever, and each contact costs time at every step.
    remove(robot.findall(f"link[@name='{BASE_FRAME}']")[0], "collision")


def _drive_fingers(robot: ElementTree.Element, gap: float) -> None:
    """Gazebo moves a joint to its commanded position with no more than the URDF's limits.

    So the first finger's limits are the hand's speed and force. The second must be able to follow.
    """
    component = urdf.add_component(robot, HAND_COMPONENT, _HARDWARE)
    drives = (("position", 1.0, 1), (None, 3.0, -1))
    for name, link, drive in zip(FINGER_JOINTS, FINGER_LINKS, drives, strict=True):
        command, strength, side = drive
        urdf.add_controlled_joint(component, name, gap / 2, command)
        limits = {
            "lower": -_FINGER_OVERTRAVEL,
            "upper": HAND_WIDTH / 2 + _FINGER_OVERTRAVEL,
            "velocity": strength * HAND_SPEED / 2,
            "effort": strength * MIN_GRIP_FORCE,
        }
        joint = robot.findall(f"joint[@name='{name}']")[0]
        remove(joint, "limit")
        add(joint, "limit", None, **limits)
        _add_pad(robot.findall(f"link[@name='{link}']")[0], side)


def _add_pad(finger: ElementTree.Element, side: int) -> None:
    """Gazebo puts a flat pad's whole force on one point, about which a bottle would swing.

    So four studs take the place of the finger's mesh. `side` is the sign of y away from the gap.
    """
    remove(finger, "collision")
    for x, z in _STUDS:
        stud = add(finger, "collision")
        add(stud, "origin", xyz=(x, side * _STUD_RADIUS, z))
        add(stud, "geometry/sphere", radius=_STUD_RADIUS)


def _add_rotor_inertia(robot: ElementTree.Element) -> None:
    # Gazebo's joints have no rotors, and a wrist without them is so light that a guiding person
    # makes it ring. Added to the last link about every axis, the inertia is felt at each joint.
    inertia = robot.findall("link[@name='panda_link7']/inertial/inertia")[0]
    for moment in ("ixx", "iyy", "izz"):
        inertia.set(moment, str(float(inertia.attrib[moment]) + ROTOR_INERTIA))


def _add_friction(robot: ElementTree.Element) -> None:
    for name, friction in zip(JOINT_NAMES, franka.MODELS["panda"].friction, strict=True):
        robot.findall(f"joint[@name='{name}']/dynamics")[0].set("friction", str(friction))
