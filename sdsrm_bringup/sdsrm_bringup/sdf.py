"""The things of a scene as models in Gazebo. Each function adds one to the `world` element."""

from collections.abc import Iterable
from functools import reduce
from xml.etree.ElementTree import Element

import numpy as np

from sdsrm_bringup.load import Load
from sdsrm_bringup.markup import add, roll_pitch_yaw
from sdsrm_bringup.urdf import moments_of
from sdsrm_core import Obstacle, Pose
from sdsrm_core.sim.scene import NO_TURN, FreeObject, rotation_of

_POSE_RATE = 15  # Hz


def add_fixture(world: Element, name: str, shapes: Iterable[Obstacle]) -> None:
    model = add(world, "model", name=name)
    add(model, "static", "true")
    _add_link(model, shapes)


def add_free_object(world: Element, free: FreeObject) -> None:
    """Gazebo publishes its pose on /model/NAME/pose."""
    model = add(world, "model", name=free.name)
    _add_pose(model, free.pose)
    body = reduce(Load.joined, map(_body_of, free.shapes))
    inertial = add(_add_link(model, free.shapes), "inertial")
    _add_pose(inertial, Pose(body.center_of_mass, NO_TURN))
    add(inertial, "mass", body.mass)
    inertia = add(inertial, "inertia")
    for row, column in zip(*np.triu_indices(3), strict=True):
        add(inertia, f"i{'xyz'[row]}{'xyz'[column]}", body.inertia[row, column])
    publisher = add(
        model,
        "plugin",
        filename="gz-sim-pose-publisher-system",
        name="gz::sim::systems::PosePublisher",
    )
    add(publisher, "topic", f"/model/{free.name}/pose")  # The default changes with a reset.
    add(publisher, "publish_model_pose", "true")
    add(publisher, "publish_nested_model_pose", "true")  # Older releases need both.
    add(publisher, "publish_link_pose", "false")
    add(publisher, "update_frequency", _POSE_RATE)


def _body_of(shape: Obstacle) -> Load:
    rotation = rotation_of(shape.pose).as_matrix()
    return Load(shape.mass, shape.pose.position, rotation @ np.diag(moments_of(shape)) @ rotation.T)


def _add_link(model: Element, shapes: Iterable[Obstacle]) -> Element:
    link = add(model, "link", name="body")
    for number, shape in enumerate(shapes):
        _add_part(link, "collision", number, shape)
        material = add(_add_part(link, "visual", number, shape), "material")
        for light in ("ambient", "diffuse"):
            add(material, light, shape.colour)
    return link


def _add_part(link: Element, role: str, number: int, shape: Obstacle) -> Element:
    part = add(link, role, name=f"{role}_{number}")
    _add_pose(part, shape.pose)
    geometry = add(part, f"geometry/{shape.primitive}")
    if shape.shape == "box":
        add(geometry, "size", shape.size)
    else:
        for tag, value in zip(("radius", "length"), shape.radius_and_length, strict=True):
            add(geometry, tag, value)
    return part


def _add_pose(parent: Element, pose: Pose) -> None:
    add(parent, "pose", [*pose.position, *roll_pitch_yaw(pose)])
