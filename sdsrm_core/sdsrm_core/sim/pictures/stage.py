"""The arm and its scene as they are drawn: lit, on a floor, and with the Panda's own shells."""

import math
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.sim import panda
from sdsrm_core.sim.model import OUT_OF_SIGHT, describe, load_mujoco
from sdsrm_core.sim.pictures.clip import Frame
from sdsrm_core.sim.scene import Scene

_HIDDEN_GROUP = 3  # MuJoCo draws only the geom groups 0 to 2 by default.


class Stage:
    """A MuJoCo model that is only posed and drawn, never simulated.

    Without `shells` the links are their collision hulls, which have few triangles.
    """

    def __init__(self, scene: Scene, shells: bool = True) -> None:
        self._mujoco = load_mujoco()
        spec = describe(scene, sliding_fingers=True)
        if shells:
            self._add_shells(spec)
        self._add_surroundings(spec, floor=not scene.fixtures)
        self.model = spec.compile()
        self.data = self._mujoco.MjData(self.model)
        self.tool_body = int(self.model.site_bodyid[0])
        self._in_scene = bool(scene.fixtures)
        self._grip = scene.grip

    def pose(self, frame: Frame) -> None:
        """Move all as in `frame`, and the scene's pusher to the tool or out of sight."""
        data = self.data
        finger = (self._grip if frame.width is None else frame.width) / 2
        objects = ((*pose.position, *np.roll(pose.quaternion, 1)) for pose in frame.objects)
        data.qpos[:] = np.concatenate([frame.joints, (finger, finger), *objects])
        self._mujoco.mj_kinematics(self.model, data)
        data.mocap_pos[0] = data.xpos[self.tool_body] if frame.lever.any() else OUT_OF_SIGHT
        data.mocap_quat[0] = data.xquat[self.tool_body]
        self._mujoco.mj_forward(self.model, data)

    def aim(self, camera: Any, path: Array) -> None:
        """Point an `MjvCamera` at the scene or, in empty space, at the arm and `path` (n, 3)."""
        camera.azimuth, camera.elevation = 160.0, -20.0
        if self._in_scene:
            camera.lookat[:], camera.distance = (0.33, 0.0, 0.3), 1.35
            return
        points = np.vstack([path, (0.0, 0.0, 0.0), (0.0, 0.0, 0.75)])
        lower, upper = points.min(axis=0), points.max(axis=0)
        camera.lookat[:], camera.distance = (lower + upper) / 2, 0.5 + 1.2 * math.dist(lower, upper)

    def _add_shells(self, spec: Any) -> None:
        for link in panda.read_urdf().findall("link"):
            body = spec.body(link.attrib["name"])
            for hull in body.geoms:
                hull.group = _HIDDEN_GROUP
            for mesh in link.findall("visual/geometry/mesh"):
                # The right finger is the left one, turned half round.
                rotation = [0, 0, 0, 1] if link.findall("visual/origin") else [1, 0, 0, 0]
                parts = _collada_parts(mesh.attrib["filename"])
                for number, (vertices, faces, colour) in enumerate(parts):
                    name = f"{body.name} shell {number}"
                    shell = spec.add_mesh(name=name, uservert=vertices, userface=faces)
                    shell.inertia = self._mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL
                    geom = body.add_geom(meshname=name, quat=rotation, rgba=colour)
                    geom.type = self._mujoco.mjtGeom.mjGEOM_MESH
                    geom.contype = geom.conaffinity = 0

    def _add_surroundings(self, spec: Any, floor: bool) -> None:
        mujoco = self._mujoco
        spec.add_texture(
            name="sky",
            type=mujoco.mjtTexture.mjTEXTURE_SKYBOX,
            builtin=mujoco.mjtBuiltin.mjBUILTIN_FLAT,
            rgb1=[0.16, 0.2, 0.26],
            rgb2=[0.16, 0.2, 0.26],
            width=16,
            height=96,
        )
        spec.worldbody.add_light(pos=[0.8, -0.6, 2.5], dir=[-0.2, 0.24, -1.0], diffuse=[0.35] * 3)
        spec.visual.headlight.ambient = [0.3] * 3
        spec.visual.quality.shadowsize = 2048
        spec.visual.map.zfar = 50.0
        spec.stat.extent = 1.2
        if floor:
            # A disc under the base only: a skill may well reach below it.
            base = spec.worldbody.add_geom(size=[0.25, 0.01, 0], pos=[0, 0, -0.011], contype=0)
            base.type, base.conaffinity = mujoco.mjtGeom.mjGEOM_CYLINDER, 0


def _collada_parts(path: str) -> Iterator[tuple[list[float], list[int], list[float]]]:
    """The flat vertices, flat faces and colour of each part of one of the Panda's visual meshes."""
    root = ElementTree.parse(path).getroot()
    by_id = {element.get("id"): element for element in root.iter()}

    def numbers(element: ElementTree.Element, tag: str) -> Array:
        return np.array(element.findtext(tag, "").split(), dtype=float)

    for node in root.findall(".//{*}node[{*}instance_geometry]"):
        matrix = numbers(node, "{*}matrix").reshape(4, 4)
        mesh = by_id[node.findall("{*}instance_geometry")[0].attrib["url"][1:]]
        source = by_id[mesh.findall(".//{*}vertices/{*}input")[0].attrib["source"][1:]]
        points = numbers(source, "{*}float_array").reshape(-1, 3)
        points = points @ matrix[:3, :3].T + matrix[:3, 3]
        for faces in mesh.findall(".//{*}triangles") + mesh.findall(".//{*}polylist"):
            corners = numbers(faces, "{*}p").astype(int)[:: len(faces.findall("{*}input"))]
            effect = by_id[faces.attrib["material"]].findall("{*}instance_effect")[0]
            colour = numbers(by_id[effect.attrib["url"][1:]], ".//{*}diffuse/{*}color")
            yield points.ravel().tolist(), corners.tolist(), colour.tolist()
