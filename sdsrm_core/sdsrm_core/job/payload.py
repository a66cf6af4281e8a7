"""Whether a job is stiff enough for what it carries."""

import math
from collections.abc import Mapping, Sequence

from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.order import carried_at
from sdsrm_core.job.steps import Step
from sdsrm_core.motion.motion import Motion
from sdsrm_core.robot.franka import GRAVITY


def check_payloads(
    steps: Sequence[Step], first: int, before: Motion, motions: Mapping[str, Motion], scale: float
) -> None:
    """The controller drops a wrench that its spring could not hold the tool against.

    A step without one of the `motions` keeps the last stiffness of the one `before` it.
    """
    needs = []  # each loaded step's minimum scale, name and payload
    for index, step in enumerate(steps[first:], start=first):
        before = motions.get(step.name, before)
        grasp = carried_at(steps, index) or carried_at(steps, index + 1)
        if grasp and grasp.mass:
            along_path = before.softest_linear_stiffness()
            softest = along_path.min() if step.name in motions else along_path[-1]
            needs.append((_min_stiffness(grasp.mass) / softest, step.name, grasp.mass))
    min_scale, name, mass = max(needs, key=lambda need: need[0], default=(0.0, "", 0.0))
    if scale < min_scale:
        cure = (
            f"Give a stiffness scale of {math.ceil(100.0 * min_scale) / 100.0:g} or more."
            if min_scale <= 1.0
            else f"Train it to be nowhere softer than {math.ceil(_min_stiffness(mass))} N/m."
        )
        raise SdsrmError(f"The step {name!r} is too soft to carry {mass:g} kg. {cure}")


def _min_stiffness(mass: float) -> float:
    return GRAVITY * mass / ControlParameters.max_position_error
