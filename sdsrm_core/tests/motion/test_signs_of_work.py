"""Each sign finds a kind of work that no other finds. Bends are wide, so they are no corners."""

import numpy as np
import pytest
from random_tasks import UP, WIDE, Teacher, shape_error
from scipy.spatial.transform import Rotation

from sdsrm_core import Pose, train

X, Y, _ = np.eye(3)


def glide(teacher, rise):
    """Level at both ends, and never steep."""
    teacher.stroke(3, lambda way: 0.4 * way * Y + rise * np.sin(np.pi * way / 2) ** 2 * UP)


def bend(teacher, towards, radius, angle):
    def shift(way):
        return radius * (np.sin(angle * way) * Y + (1 - np.cos(angle * way)) * towards)

    teacher.stroke(1 + angle / 2, shift)


def straight(teacher):
    teacher.line(0.3 * Y)


def screw(teacher):
    """It also travels, since a tool that stays in one place counts as returning."""
    teacher.stroke(2, lambda way: 0.12 * way * Y, lambda way: 1.5 * way * UP)


def into_a_lift(teacher):
    straight(teacher)
    bend(teacher, UP, 0.1, np.pi / 2)


# What comes before the work, the work, and what comes after it.
TASKS = {
    "turning": (straight, screw, straight),
    "on_surface": (lambda teacher: glide(teacher, -0.15), straight, None),
    "cornering": (straight, lambda teacher: teacher.line(0.2 * X), None),
    "vertical": (into_a_lift, lambda teacher: teacher.line(0.25 * UP), None),
    "returning": (straight, lambda teacher: bend(teacher, X, 0.09, 4 * np.pi), None),
    "on_first_surface": (None, straight, lambda teacher: glide(teacher, 0.15)),
}


def moved(pose, shift, angle):
    turned = Rotation.from_rotvec(angle * UP) * Rotation.from_quat(pose.quaternion)
    return Pose(pose.position + shift, turned.as_quat())


@pytest.mark.parametrize("sign", TASKS)
def test_work_that_has_only_one_sign_keeps_its_shape(sign):
    teacher, ends = Teacher([0.4, -0.3, 0.3]), []
    for part in TASKS[sign]:
        if part:
            part(teacher)
        ends.append(teacher.samples)
    skill = train([teacher.demonstration()])
    shown = skill.demonstrations[0].pose(0)
    start, goal = moved(shown, [0.1, -0.05, 0.05], -0.4), moved(skill.goal, [-0.1, 0.05, 0.05], 0.4)
    taught = skill.start(shown, workspace=WIDE).planned_path(teacher.samples)
    path = skill.start(start, goal, workspace=WIDE, resume=False).planned_path(teacher.samples)
    work = slice(*ends[:2])
    millimetres, degrees = shape_error(path[work], taught[work], turns_path=False)
    assert millimetres < 2 and degrees < 1
