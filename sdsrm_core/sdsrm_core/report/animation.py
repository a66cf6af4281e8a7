"""Clips as data for player.js, which draws them in the browser. Neither side needs OpenGL."""

import itertools
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from sdsrm_core.arrays import Array
from sdsrm_core.report.markup import Html, tag
from sdsrm_core.sim.model import load_mujoco
from sdsrm_core.sim.pictures.clip import ARROW_SCALE, FRAME_RATE, Clip
from sdsrm_core.sim.pictures.stage import Stage

_UNIT = 1e-4  # Lengths and quaternions are stored as multiples of this, to keep the file small.
_ARM_COLOUR = (0.95, 0.96, 0.97)


def animation(clips: Sequence[Clip]) -> Html:
    """A player with one button for each clip."""
    scenes = list(dict.fromkeys(clip.scene for clip in clips))
    stages = [Stage(scene, shells=False) for scene in scenes]
    data = {
        "unit": _UNIT,
        "rate": FRAME_RATE,
        "scenes": [_solids(stage.model) for stage in stages],
        "clips": [_clip(clip, scenes.index(clip.scene), stages) for clip in clips],
    }
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return tag(
        "div",
        tag("noscript", "The animation needs JavaScript."),
        tag("script", Html(text), type="application/json"),
        class_="player",
    )


def _quantised(values: Any) -> list[Any]:
    return np.rint(np.asarray(values) / _UNIT).astype(int).tolist()


def _solids(model: Any) -> list[dict[str, Any]]:
    """Each geom as triangles in its body's frame, anticlockwise from outside."""
    solids = []
    for geom in range(model.ngeom):
        rotation = np.empty(9)
        load_mujoco().mju_quat2Mat(rotation, model.geom_quat[geom])
        points = _corners(model, geom) @ rotation.reshape(3, 3).T + model.geom_pos[geom]
        hull = ConvexHull(points)
        faces = hull.simplices
        first, second, third = np.moveaxis(points[faces], 1, 0)
        inward = np.sum(np.cross(second - first, third - first) * hull.equations[:, :3], axis=1) < 0
        faces[inward] = faces[inward, ::-1]
        on_arm = model.geom(geom).name.startswith("panda")
        solids.append(
            {
                "body": int(model.geom_bodyid[geom]),
                "colour": _quantised(_ARM_COLOUR if on_arm else model.geom_rgba[geom, :3]),
                "points": _quantised(points),
                "faces": faces.tolist(),
            }
        )
    return solids


def _corners(model: Any, geom: int) -> Array:
    kinds, kind, size = load_mujoco().mjtGeom, model.geom_type[geom], model.geom_size[geom]
    if kind == kinds.mjGEOM_MESH:
        mesh = model.geom_dataid[geom]
        return model.mesh_vert[model.mesh_vertadr[mesh] :][: model.mesh_vertnum[mesh]]
    if kind == kinds.mjGEOM_BOX:
        return size * np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
    # A cylinder is two rings. A capsule has more, which close towards its ends.
    slopes = (0.0, 0.5, 1.0, 1.4) if kind == kinds.mjGEOM_CAPSULE else (0.0,)
    around, slope, side = np.meshgrid(np.arange(16) * np.pi / 8, slopes, (-1.0, 1.0))
    radius, height = size[0] * np.cos(slope), side * (size[1] + size[0] * np.sin(slope))
    return np.stack([radius * np.cos(around), radius * np.sin(around), height], -1).reshape(-1, 3)


def _clip(clip: Clip, scene: int, stages: Sequence[Stage]) -> dict[str, Any]:
    stage, frames = stages[scene], []
    for frame in clip.frames:
        stage.pose(frame)
        bodies = np.hstack([stage.data.xpos, stage.data.xquat])
        # A force away from the tool's origin is drawn as the scene's pusher, not as an arrow.
        arrow = np.zeros(3) if frame.lever.any() else ARROW_SCALE * frame.force
        frames.append([_quantised(frame.tool), _quantised(arrow), _quantised(bodies)])
    return {"title": clip.title, "scene": scene, "frames": frames}
