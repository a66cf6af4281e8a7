"""The MuJoCo model of the Panda in a scene."""

from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.robot import JOINT_COUNT, JointLimits
from sdsrm_core.sim import fingers, panda
from sdsrm_core.sim.scene import FreeObject, Scene

STEP = 0.001  # s: one cycle of a Franka arm's controller
ROTOR_INERTIA = 0.1  # kg m², seen from the joint
OUT_OF_SIGHT = (0.0, 0.0, -100.0)  # m: where unused bodies are parked
_OBJECT_FRICTION = 0.4  # against all but the fingers

# Two geoms collide where one's type has a bit of the other's affinity. The hulls of neighbouring
# links overlap, so within the arm only the shoulder and the forearm's end meet.
_FIXTURE = 0b01
_SHOULDER = 0b10
_SHOULDER_LINKS = ("panda_link1", "panda_link2")
_ELBOW_LINKS = ("panda_link3", "panda_link4")


def load_mujoco() -> Any:
    """The MuJoCo module, or an error that names its extra."""
    try:
        return import_extra("mujoco", "sim")
    except (RuntimeError, AttributeError, OSError) as error:
        # Importing MuJoCo loads the OpenGL backend that this variable names.
        raise SdsrmError(
            f"MuJoCo cannot be loaded ({error}). Unset MUJOCO_GL, or install the driver it names."
        ) from error


def describe(
    scene: Scene,
    friction: ArrayLike = 0.0,
    rotor_inertia: ArrayLike = ROTOR_INERTIA,
    limits: JointLimits | None = None,
    sliding_fingers: bool = False,
) -> Any:
    """The `MjSpec` of the arm in `scene`, with the stops of `limits` or else the Panda's.

    Dry `friction`, in Nm, and `rotor_inertia` are one number, or one for each joint.
    The arm's joints come first, then those of `sliding_fingers`, then one for each free object.
    """
    mujoco = load_mujoco()
    spec = mujoco.MjSpec.from_string(_urdf_for_mujoco(None if sliding_fingers else scene.grip))
    spec.option.timestep = STEP
    limits = limits or panda.joint_limits()
    columns = np.broadcast_arrays(friction, rotor_inertia, limits.lower, limits.upper)
    for joint, row in zip(spec.joints[:JOINT_COUNT], np.transpose(columns), strict=True):
        joint.frictionloss, joint.armature, joint.range = row[0], row[1], row[2:]
        # With MuJoCo's soft default a joint creeps under any load, which would hide sticking.
        joint.solimp_friction[:2] = 0.9999
        joint.solref_friction[0] = 2 * STEP

    for body in spec.bodies[1:]:
        body.gravcomp = 1.0
        for geom in body.geoms:
            geom.contype, geom.conaffinity = _collision_bits(body.name)

    tool = spec.body(panda.TOOL_FRAME)
    tool.add_site(name=panda.TOOL_FRAME, size=[0.001] * 3)
    for shape in scene.held:
        _add_shape(tool.add_body(gravcomp=1.0), shape, *_collision_bits(shape.name))
    for shape in dict.fromkeys(scene.fixtures):
        _add_shape(spec.worldbody, shape, _FIXTURE, 0)
    pusher = spec.worldbody.add_body(mocap=True, pos=OUT_OF_SIGHT)
    for shape in scene.pusher:
        _add_shape(pusher, shape, 0, 0)
    if sliding_fingers:
        fingers.add_drive(mujoco, spec)
    for free in scene.objects:
        _add_object(spec, free)
    return spec


def part_name(model: Any, geom: int) -> str:
    """What a person calls the object that a geom belongs to."""
    return model.geom(geom).name.partition("#")[0]


def _collision_bits(link: str) -> tuple[int, int]:
    if link == panda.BASE_FRAME:
        return _SHOULDER, 0
    if link in _SHOULDER_LINKS:
        return _SHOULDER, _FIXTURE
    return 0, (_FIXTURE if link in _ELBOW_LINKS else _FIXTURE | _SHOULDER)


def _add_object(spec: Any, free: FreeObject) -> None:
    mujoco = load_mujoco()
    body = spec.worldbody.add_body(pos=free.pose.position, quat=np.roll(free.pose.quaternion, 1))
    body.add_freejoint(name=free.name)
    for shape in free.shapes:
        geom = _add_shape(body, replace(shape, name=free.name), _FIXTURE, _FIXTURE)
        fingers.harden(geom, _OBJECT_FRICTION, priority=1)
    # Friction must be stiffer than the contact itself, or what is held slowly slips.
    spec.option.cone, spec.option.impratio = mujoco.mjtCone.mjCONE_ELLIPTIC, 10.0
    # A cylinder needs several points of contact to stand. Newer MuJoCo releases do this by default.
    spec.option.enableflags |= int(getattr(mujoco.mjtEnableBit, "mjENBL_MULTICCD", 0))


def _add_shape(body: Any, shape: Obstacle, contype: int, conaffinity: int) -> Any:
    size = shape.size if shape.shape == "box" else (shape.size[0], shape.radius_and_length[1], 0.0)
    return body.add_geom(
        name=f"{shape.name}#{shape!r}",  # MuJoCo's names must differ.
        type=getattr(load_mujoco().mjtGeom, f"mjGEOM_{shape.primitive.upper()}"),
        size=np.array(size) / 2,
        pos=shape.pose.position,
        quat=np.roll(shape.pose.quaternion, 1),
        rgba=shape.colour,
        mass=max(shape.mass, 1e-6),  # MuJoCo 3.3 refuses a body whose geoms weigh nothing.
        contype=contype,
        conaffinity=conaffinity,
    )


def _urdf_for_mujoco(grip: float | None) -> str:
    """The URDF without the meshes that MuJoCo cannot read. A `grip` fixes the fingers' gap."""
    robot = panda.read_urdf()
    for link in robot.findall("link"):
        for visual in link.findall("visual"):
            link.remove(visual)
        for number, collision in enumerate(link.findall("collision")):
            collision.set("name", f"{link.attrib['name']}#{number}")
    for joint in robot.findall("joint[@type='prismatic']"):
        for mimic in joint.findall("mimic"):
            joint.remove(mimic)
        if grip is not None:
            _fix_joint(joint, grip / 2)
    options = {"strippath": "false", "fusestatic": "false", "discardvisual": "false"}
    ElementTree.SubElement(ElementTree.SubElement(robot, "mujoco"), "compiler", options)
    return ElementTree.tostring(robot, encoding="unicode")


def _fix_joint(joint: ElementTree.Element, travel: float) -> None:
    joint.set("type", "fixed")
    origin, axis = joint.findall("origin")[0], joint.findall("axis")[0]
    position, direction = (np.array(tag.attrib["xyz"].split(), float) for tag in (origin, axis))
    origin.set("xyz", " ".join(map(str, position + direction * travel)))
