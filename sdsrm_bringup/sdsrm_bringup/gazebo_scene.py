"""The Gazebo world and arm for a scene. The scenes are those of the MuJoCo simulation."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from sdsrm_bringup import urdf
from sdsrm_bringup.markup import add, remove, roll_pitch_yaw
from sdsrm_core.robot import franka
from sdsrm_core.sim import BASE_FRAME, HOME, JOINT_NAMES, TOOL_FRAME
from sdsrm_core.sim.model import ROTOR_INERTIA
from sdsrm_core.sim.scene import TABLE, Scene
from sdsrm_core.sim.tasks.plate import DRILLING
from sdsrm_core.sim.tasks.rack import STACKING

# Two links at the tool, which take the pushes in turn.
HANDLES = ("push_handle_a", "push_handle_b")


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
}


def furnished_world(empty_world: Path, scene: Scene, arm_file: Path) -> ElementTree.Element:
    """The SDF of `empty_world`, with the arm's URDF and a static model for each fixed object."""
    root = ElementTree.parse(empty_world).getroot()
    world = root.findall("world")[0]
    # A reset restores the world's file, so it would delete an arm that was spawned later.
    add(world, "include/uri", arm_file)
    links = {}
    for name in dict.fromkeys(shape.name for shape in scene.fixtures):
        model = add(world, "model", name=name)
        add(model, "static", "true")
        links[name] = add(model, "link", name="body")
    for number, shape in enumerate(scene.fixtures):
        for role in ("collision", "visual"):
            part = add(links[shape.name], role, name=f"{role}_{number}")
            add(part, "pose", [*shape.pose.position, *roll_pitch_yaw(shape.pose)])
            geometry = add(part, f"geometry/{shape.kind}")
            if shape.kind == "box":
                add(geometry, "size", [2 * half for half in shape.size])
            else:
                add(geometry, "radius", shape.size[0])
                add(geometry, "length", 2 * shape.size[1])
        material = add(part, "material")
        for light in ("ambient", "diffuse"):
            add(material, light, shape.colour)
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

    urdf.add_hardware(robot, "gz_ros2_control/GazeboSimSystem", JOINT_NAMES, setting.start)
    plugin = add(
        robot,
        "gazebo/plugin",
        filename="gz_ros2_control-system",
        name="gz_ros2_control::GazeboSimROS2ControlPlugin",
    )
    add(plugin, "ros/namespace", namespace)
    for file in parameter_files:
        add(plugin, "parameters", file)


def _bolt_down(robot: ElementTree.Element) -> None:
    add(robot, "link", name="world")
    joint = add(robot, "joint", name="world_joint", type="fixed")
    add(joint, "parent", link="world")
    add(joint, "child", link=BASE_FRAME)
    # The base touches the table for ever, and each contact costs time at every step.
    remove(robot.findall(f"link[@name='{BASE_FRAME}']")[0], "collision")


def _add_rotor_inertia(robot: ElementTree.Element) -> None:
    # Gazebo's joints have no rotors, and a wrist without them is so light that a guiding hand
    # makes it ring. Added to the last link about every axis, the inertia is felt at each joint.
    inertia = robot.findall("link[@name='panda_link7']/inertial/inertia")[0]
    for moment in ("ixx", "iyy", "izz"):
        inertia.set(moment, str(float(inertia.attrib[moment]) + ROTOR_INERTIA))


def _add_friction(robot: ElementTree.Element) -> None:
    for name, friction in zip(JOINT_NAMES, franka.MODELS["panda"].friction, strict=True):
        robot.findall(f"joint[@name='{name}']/dynamics")[0].set("friction", str(friction))
