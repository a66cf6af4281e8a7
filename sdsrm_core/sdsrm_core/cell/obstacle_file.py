"""Reading obstacles from a YAML file."""

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.typed import (
    POSITION,
    QUATERNION,
    Anything,
    Choice,
    Field,
    Items,
    Mapping,
    Number,
    Positive,
    Text,
    cached,
    located,
    open_typed,
    read_keys,
)

_MAX_SIDE = 100.0  # m: a hall's floor. A larger one is in millimetres, or stands for a plane.
_MAX_RADIUS = 10.0  # m. A post of 30 mm is far more likely than a disc of 30 m.
_MAX_ENCLOSING_SIDE = 20.0  # m. A larger solid with the arm inside it is in millimetres too.
_SHOULDER = (0.0, 0.0, 0.333)  # m: a point that is in the arm in every posture
_SIDE = Positive(_MAX_SIDE, "m", no_limit=999.0, required=True)

_FILE = {"version": Number(1, 1, default=1), "obstacles": Items(Anything(), required=True)}
_SHAPES = {
    "box": ("size", "quaternion"),
    "sphere": ("radius",),
    "cylinder": ("radius", "length", "quaternion"),
}
KEYS = {
    "name": Text(required=True),
    "shape": Choice(_SHAPES, required=True),
    "position": POSITION,
    "quaternion": Items(QUATERNION.item, 4, default=(0.0, 0.0, 0.0, 1.0)),
    "size": Items(_SIDE, 3, required=True),
    "radius": Positive(_MAX_RADIUS, "m", no_limit=_SIDE.no_limit, required=True),
    "length": _SIDE,
}


def load_obstacles(path: PathLike) -> tuple[Obstacle, ...]:
    """The obstacles that a YAML file lists. docs/robot.md gives its form."""
    with open_typed(path) as content:
        return _obstacles(content)


@cached
def _obstacles(content: Mapping) -> tuple[Obstacle, ...]:
    read_keys(content, _FILE)
    entries, obstacles = content["obstacles"], []
    for index, entry in enumerate(entries):
        with located(entries, index):
            obstacles.append(_obstacle(entry))
    return tuple(obstacles)


def _obstacle(entry: object) -> Obstacle:
    if not isinstance(entry, Mapping):
        raise SdsrmError("An obstacle needs keys, as in {name: table, shape: box, ...}.")
    shape = entry.get("shape")
    # Without a known shape, any size may be given, so that the error is about the shape.
    sizes: dict[str, Field] = dict.fromkeys(KEYS, Anything())
    if isinstance(shape, str) and shape in _SHAPES:
        sizes = {key: KEYS[key] for key in _SHAPES[shape]}
    values = read_keys(entry, sizes | {key: KEYS[key] for key in ("name", "shape", "position")})
    obstacle = getattr(Obstacle, values.pop("shape"))(**values)
    if max(obstacle.size) > _MAX_ENCLOSING_SIDE and _encloses_arm(obstacle):
        key = max(values.keys() & {"size", "radius", "length"}, key=lambda k: np.max(values[k]))
        with located(entry, key):
            raise SdsrmError(f"{key} is {values[key]}, so it encloses the arm. Give m, not mm.")
    return obstacle


def _encloses_arm(obstacle: Obstacle) -> bool:
    """Judged by the box around it."""
    rotation = Rotation.from_quat(obstacle.pose.quaternion.copy())
    shoulder = rotation.apply(_SHOULDER - obstacle.pose.position, inverse=True)
    return bool((2.0 * np.abs(shoulder) < obstacle.size).all())
