"""Reading obstacles from a YAML file."""

import math
from collections.abc import Callable

from sdsrm_core.cell.obstacles import SHAPES, Obstacle
from sdsrm_core.errors import SdsrmError, require_choice
from sdsrm_core.files import PathLike, read_yaml

_FURTHEST = 10.0  # m
# For each shape: what makes it, the keys that it needs, and those that it may have.
_KEYS: dict[str, tuple[Callable[..., Obstacle], tuple[str, ...], tuple[str, ...]]] = {
    "box": (Obstacle.box, ("name", "size", "position"), ("quaternion",)),
    "sphere": (Obstacle.sphere, ("name", "radius", "position"), ()),
    "cylinder": (Obstacle.cylinder, ("name", "radius", "length", "position"), ("quaternion",)),
}


def load_obstacles(path: PathLike) -> tuple[Obstacle, ...]:
    """The obstacles that a YAML file lists. docs/robot.md gives its form."""
    content = read_yaml(path)
    if not (
        isinstance(content, dict)
        and isinstance(content.get("obstacles"), list)
        and set(content) <= {"version", "obstacles"}
    ):
        raise SdsrmError(f"{path}: is no file of obstacles. Give 'obstacles:' and a list under it.")
    if content.get("version", 1) != 1:
        raise SdsrmError(f"{path}: has version {content['version']!r}. This release reads 1.")
    obstacles = []
    for number, entry in enumerate(content["obstacles"], start=1):
        try:
            obstacles.append(_obstacle(entry))
        except SdsrmError as error:
            raise SdsrmError(f"{path}, obstacle {number}: {error}") from error
    return tuple(obstacles)


def _obstacle(entry: object) -> Obstacle:
    if not isinstance(entry, dict) or "shape" not in entry:
        raise SdsrmError(f"It has no shape. Give 'shape:' and one of {', '.join(SHAPES)}.")
    shape = require_choice("The shape", entry["shape"], SHAPES)
    make, needed, optional = _KEYS[shape]
    values = {key: value for key, value in entry.items() if key != "shape"}
    cure = f"A {shape} takes {', '.join(needed + optional)}."
    for key in values:
        if key not in needed + optional:
            raise SdsrmError(f"{key!r} is unknown. {cure}")
    for key in needed:
        if key not in values:
            raise SdsrmError(f"{key!r} is missing. {cure}")
    obstacle = make(**values)
    # In millimetres it would lie far away, and the arm would be planned through the real one.
    if (distance := math.hypot(*obstacle.pose.position)) > _FURTHEST:
        raise SdsrmError(f"It is {distance:.0f} m from the base. Give metres, in the base frame.")
    return obstacle
