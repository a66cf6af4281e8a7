"""The scene of the pick-and-place job: bottles on a table, a rack of three slots, and its teacher.

It needs no physics engine. A bottle's frame is at the centre of its base, with z up.
"""

from collections.abc import Sequence

import numpy as np

from sdsrm_core.pose import Pose
from sdsrm_core.robot.franka import HAND_WIDTH
from sdsrm_core.sim.job_teacher import JobTeacher, Segment
from sdsrm_core.sim.scene import (
    NO_TURN,
    POINTING_DOWN,
    TABLE,
    FreeObject,
    Scene,
    bottle_part,
    box,
    offset,
    placed,
)
from sdsrm_core.sim.tasks.rack import SLOT_PITCH, WALL, WOOD

BOTTLE_MASS = 0.5  # kg
NECK_WIDTH = 0.028  # m
_GRASP_HEIGHT = 0.185  # m above the bottle's base: at its neck
_RACK_HEIGHT = 0.06  # m

# Where a bottle stands: on the table as the job is taught, and in each slot. The middle is taught.
TAUGHT_SPOT = Pose((0.48, -0.2, 0.0), NO_TURN)
SLOTS = tuple(Pose((0.48 + SLOT_PITCH * number, 0.2, 0.0), NO_TURN) for number in (-1, 0, 1))
TAUGHT_SLOT = SLOTS[1]
# Where the tool is before and after the job.
REST = Pose((0.38, 0.0, 0.38), POINTING_DOWN)

_BOTTLE = (
    bottle_part(radius=0.032, length=0.13, z=0.065, mass=0.44),
    bottle_part(radius=0.031, length=0.082, z=0.12, mass=0.04, rounded=True),
    bottle_part(radius=NECK_WIDTH / 2, length=0.05, z=0.18, mass=0.02),
)
# As seen from the middle slot. The rack has no floor, so a bottle in a slot stands on the table.
_SIDE = (3 * SLOT_PITCH + WALL, WALL, _RACK_HEIGHT)
_DIVIDER = (WALL, SLOT_PITCH, _RACK_HEIGHT)
_BOARDS = (
    *(box("rack", _SIDE, (0, y * SLOT_PITCH, _RACK_HEIGHT / 2), WOOD) for y in (-0.5, 0.5)),
    *(
        box("rack", _DIVIDER, (x * SLOT_PITCH, 0, _RACK_HEIGHT / 2), WOOD)
        for x in (-1.5, -0.5, 0.5, 1.5)
    ),
)


def bottle_scene(spots: Sequence[Pose] = (TAUGHT_SPOT,)) -> Scene:
    """The table, the rack, and at each of `spots` a bottle: "bottle", "bottle 2" and so on."""
    names = ["bottle", *(f"bottle {number}" for number in range(2, len(spots) + 1))]
    bottles = (FreeObject(name, _BOTTLE, spot) for name, spot in zip(names, spots, strict=False))
    rack = (placed(board, TAUGHT_SLOT) for board in _BOARDS)
    return Scene(fixtures=(TABLE, *rack), grip=HAND_WIDTH, objects=tuple(bottles))


def grasp_pose(bottle: Pose) -> Pose:
    """Where the tool is while it holds, by its neck, a bottle that stands at `bottle`."""
    return offset(bottle, (0.0, 0.0, _GRASP_HEIGHT), POINTING_DOWN)


def _above(bottle: Pose, height: float) -> Pose:
    return Pose(bottle.position + np.array([0.0, 0.0, _GRASP_HEIGHT + height]), POINTING_DOWN)


_SET_DOWN = -0.002  # m. A person aims a little below the table, to feel the contact.
SEGMENTS = (
    Segment(
        (_above(TAUGHT_SPOT, 0.11), _above(TAUGHT_SPOT, 0.05), _above(TAUGHT_SPOT, 0.0)),
        (0.008, 0.002),
        2.2,
        "close",
    ),
    Segment(
        (
            _above(TAUGHT_SPOT, 0.11),
            Pose((0.48, 0.0, _GRASP_HEIGHT + 0.17), POINTING_DOWN),
            _above(TAUGHT_SLOT, 0.14),
            _above(TAUGHT_SLOT, 0.075),
            _above(TAUGHT_SLOT, _SET_DOWN),
        ),
        (0.004, 0.015, 0.003, 0.001),
        4.0,
        "open",
    ),
    Segment((_above(TAUGHT_SLOT, 0.09), REST), (0.004,), 1.6),
)


def teacher(start: Pose, seed: int = 0, **gains: tuple[float, float]) -> JobTeacher:
    """The teacher of one demonstration, who takes the tool at `start` and leaves it at `REST`."""
    return JobTeacher(start, SEGMENTS, seed=seed, **gains)
