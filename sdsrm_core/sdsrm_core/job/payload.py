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
    for index, step in enumerate(steps[first:], start=first):
        before = motions.get(step.name, before)
        grasp = carried_at(steps, index) or carried_at(steps, index + 1)
        if not (grasp and grasp.mass):
            continue
        along_path = before.softest_linear_stiffness()
        softest = along_path.min() if step.name in motions else along_path[-1]
        needed = GRAVITY * grasp.mass / ControlParameters.max_position_error
        if scale * softest < needed:
            min_scale = math.ceil(100.0 * needed / softest) / 100.0
            cure = (
                f"Give a stiffness scale of {min_scale:g} or more."
                if softest >= needed
                else f"Train it so that it is nowhere softer than {math.ceil(needed)} N/m."
            )
            raise SdsrmError(
                f"The step {step.name!r} is too soft to carry {grasp.mass:g} kg. {cure}"
            )
