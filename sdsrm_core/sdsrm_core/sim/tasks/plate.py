"""The scene of the drilling task: a wooden plate, the tray that it comes from, and a drill."""

import math
from dataclasses import replace

from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.pose import Pose
from sdsrm_core.sim.scene import POINTING_DOWN, POINTING_LEFT, TABLE, Scene, box, turned
from sdsrm_core.sim.tasks.task import Task

# Where the drill meets the plate, in the tool frame. It pushes along the tool's -y.
HOLE = (0.0, 0.006, 0.1)  # m

_WOOD = (0.85, 0.68, 0.42, 1.0)
_BLUE = (0.16, 0.36, 0.75, 1.0)
_STEEL = (0.75, 0.77, 0.8, 1.0)
_ORANGE = (0.95, 0.45, 0.1, 1.0)
_ALONG_Y = (math.sqrt(0.5), 0.0, 0.0, math.sqrt(0.5))

_PLATE = box("plate", (0.14, 0.012, 0.16), (0.0, 0.0, 0.07), _WOOD, mass=0.15)
_TRAY = (
    *(box("tray", (0.01, 0.4, 0.05), (x, -0.36, 0.025), _BLUE) for x in (0.2, 0.7)),
    *(box("tray", (0.51, 0.01, 0.05), (0.45, y, 0.025), _BLUE) for y in (-0.56, -0.16)),
    box("tray", (0.5, 0.4, 0.004), (0.45, -0.36, 0.002), _BLUE),
)
_DRILL = (
    Obstacle("drill", "cylinder", (0.006, 0.006, 0.08), Pose((0, 0.04, 0.1), _ALONG_Y), _STEEL),
    replace(
        Obstacle.cylinder("drill", 0.025, 0.15, (0, 0.15, 0.1), _ALONG_Y),
        colour=_ORANGE,
        rounded=True,
    ),
    box("drill", (0.11, 0.04, 0.03), (-0.06, 0.175, 0.1), _ORANGE),
)

DRILLING = Task(
    name="drilling",
    scene=Scene(fixtures=(TABLE, *_TRAY), held=(_PLATE,), pusher=_DRILL, grip=0.012),
    starts=(
        turned(Pose((0.45, -0.28, 0.17), POINTING_DOWN), 15.0),
        turned(Pose((0.55, -0.42, 0.17), POINTING_DOWN), 40.0),
        turned(Pose((0.33, -0.43, 0.17), POINTING_DOWN), -10.0),
    ),
    lift=0.14,
    waypoints=(
        Pose((0.46, -0.08, 0.44), (0.83, 0.37, 0.3, -0.3)),
        Pose((0.5, 0.2, 0.38), POINTING_LEFT),
    ),
    spread=(0.1,),
    duration=4.5,
)
