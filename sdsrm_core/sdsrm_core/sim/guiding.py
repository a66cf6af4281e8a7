"""Recording a demonstration on the simulated arm."""

import numpy as np

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.pose import pose_values
from sdsrm_core.robot.franka import HAND_WIDTH, MIN_GRIP_FORCE
from sdsrm_core.sim import panda
from sdsrm_core.sim.arm import SimulatedArm
from sdsrm_core.sim.job_teacher import JobTeacher
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.teacher import Teacher

_STEPS_PER_SAMPLE = 5  # 200 Hz
_STEPS_TO_FADE = 400  # 0.4 s, in which the stiffness ramps down to zero


def guide(
    arm: SimulatedArm, teacher: Teacher | JobTeacher, source: str = "", clip: Clip | None = None
) -> Demonstration:
    """Free `arm`, let `teacher` pull it, and record its measured pose at 200 Hz.

    The keys of a `JobTeacher` work the hand, and its measured width is then recorded too.
    """
    keys = list(teacher.keys) if isinstance(teacher, JobTeacher) else []
    arm.controller.set_guiding(True)
    for _ in range(_STEPS_TO_FADE):
        arm.step()
    began = arm.time
    rows = []
    while (time := arm.time - began) <= teacher.duration:
        rows.append((time, *pose_values(arm.pose), arm.hand.width))
        if keys and time >= keys[0][0]:
            if keys.pop(0)[1] == "close":
                arm.hand.grasp(MIN_GRIP_FORCE)
            else:
                arm.hand.move(HAND_WIDTH)
        arm.push(teacher.wrench(time, arm.pose, arm.twist))
        for _ in range(_STEPS_PER_SAMPLE):
            arm.step()
        if clip is not None and clip.is_due(time):
            clip.frames.append(arm.frame())
    arm.push(np.zeros(6))
    arm.controller.set_guiding(False)
    table = np.array(rows)
    return Demonstration(
        table[:, 0],
        table[:, 1:4],
        table[:, 4:8],
        source,
        panda.BASE_FRAME,
        panda.TOOL_FRAME,
        gripper_width=table[:, 8] if isinstance(teacher, JobTeacher) else None,
    )
