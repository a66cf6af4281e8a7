"""Reading obstacles from a YAML file."""

from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.typed import (
    POSITION,
    QUATERNION,
    Anything,
    Choice,
    Field,
    Integer,
    Items,
    Mapping,
    Positive,
    Text,
    cached,
    located,
    open_typed,
    read_keys,
)

_MAX_SIDE = 20.0  # m: a hall's floor. A larger one is in millimetres.

_FILE = {"version": Integer(1, 1, default=1), "obstacles": Items(Anything(), required=True)}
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
    "size": Items(Positive(_MAX_SIDE, "m"), 3, required=True),
    "radius": Positive(_MAX_SIDE / 2, "m", required=True),
    "length": Positive(_MAX_SIDE, "m", required=True),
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
    return getattr(Obstacle, values.pop("shape"))(**values)
