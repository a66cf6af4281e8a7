"""The scene of the stacking task: a bottle, held by its neck, and a rack of six slots."""

from sdsrm_core.pose import Pose
from sdsrm_core.sim.scene import (
    POINTING_DOWN,
    POINTING_LEFT,
    TABLE,
    Scene,
    bottle_part,
    box,
    offset,
    placed,
    turned,
)
from sdsrm_core.sim.tasks.task import Task

BOTTLE_LENGTH = 0.22  # m from the tool to the bottle's base
SLOT_PITCH = 0.09  # m. Less a wall, that leaves 8 mm on each side of a bottle.
WALL = 0.01  # m thick
_DEPTH = 0.14  # m
_FRONT = 0.1  # m from the tool to the rack's face, once the bottle is in
WOOD = (0.72, 0.52, 0.3, 1.0)

# Where the tool is when the bottle lies in a slot. The positions are the paper's.
TAUGHT_SLOT = Pose((0.474, 0.185, 0.155), POINTING_LEFT)
OTHER_SLOT = offset(TAUGHT_SLOT, (0.0, -SLOT_PITCH, 0.0))
ROTATED_SLOT = turned(Pose((0.469, 0.2, 0.155), POINTING_LEFT), 30.0)

_BOTTLE = (
    bottle_part(radius=0.014, length=0.08, z=0.025, mass=0.05),
    bottle_part(radius=0.032, length=0.124, z=0.11, mass=0.1, rounded=True),
    bottle_part(radius=0.032, length=0.11, z=0.165, mass=0.25),
)


def rack_scene(slot: Pose = TAUGHT_SLOT) -> Scene:
    """The scene in which the middle slot of the rack's upper row is at `slot`."""
    # As the tool sees it: x is up, y is across, and z goes into the rack.
    top, table, middle = SLOT_PITCH / 2, -float(slot.position[2]), _FRONT + _DEPTH / 2
    width, height = 3 * SLOT_PITCH + WALL, top - table
    shelves = [
        box("rack", (WALL, width, _DEPTH), (top - row * SLOT_PITCH, 0.0, middle), WOOD)
        for row in range(3)
    ]
    walls = [
        box("rack", (height, WALL, _DEPTH), (top - height / 2, across * SLOT_PITCH, middle), WOOD)
        for across in (-1.5, -0.5, 0.5, 1.5)
    ]
    rack = (placed(board, slot) for board in shelves + walls)
    return Scene(fixtures=(TABLE, *rack), held=_BOTTLE, grip=0.028)


STACKING = Task(
    name="stacking",
    scene=rack_scene(),
    starts=(
        Pose((0.38, -0.16, 0.3), POINTING_DOWN),
        turned(Pose((0.45, -0.2, 0.33), POINTING_DOWN), 10.0),
        turned(Pose((0.32, -0.22, 0.28), POINTING_DOWN), -10.0),
    ),
    lift=0.0,
    waypoints=(
        offset(TAUGHT_SLOT, (0.07, -0.03, -0.28)),
        offset(TAUGHT_SLOT, (0.0, 0.0, -0.2)),
        offset(TAUGHT_SLOT, (0.0, 0.0, -0.13)),
        TAUGHT_SLOT,
    ),
    spread=(0.02, 0.002, 0.0005),
    duration=5.5,
)
