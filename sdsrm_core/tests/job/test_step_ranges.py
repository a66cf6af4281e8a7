"""The ranges and defaults of the steps, as the manual's table gives them."""

import pytest

from sdsrm_core import Job, Pose, SdsrmError
from sdsrm_core.job import Grasp, MoveStep, Release, SkillStep, Wait

GOAL = Pose((0.4, 0.0, 0.3), (1, 0, 0, 0))


@pytest.mark.parametrize(
    ("kind", "field", "lowest", "highest"),
    [
        (Grasp, "width", 0.0, 0.3),
        (Grasp, "force", 1.0, 300.0),
        (Grasp, "mass", 0.0, 3.0),
        (Grasp, "tolerance", 0.001, 0.3),
        (Release, "width", 0.001, 0.3),
        (Wait, "seconds", 0.0, 3600.0),
        (lambda name, speed: MoveStep(name, GOAL, speed=speed), "speed", 0.01, 10.0),
    ],
)
def test_a_step_takes_the_ends_of_its_range_and_nothing_beyond(kind, field, lowest, highest):
    for end, beyond in ((lowest, lowest - 1e-4), (highest, highest + 1e-4)):
        assert getattr(kind("step", **{field: end}), field) == end
        with pytest.raises(SdsrmError):
            kind("step", **{field: beyond})


@pytest.mark.parametrize(
    ("width", "held", "missed"),
    [
        (None, (0.0011, 0.08), (0.0, 0.0009)),
        (0.04, (0.0351, 0.0449), (0.0349, 0.0451)),
        (0.0025, (0.0011, 0.007), (0.0009,)),
        (0.0015, (0.0, 0.006), (0.007,)),  # So thin an object cannot be told from none.
    ],
)
def test_a_grasp_holds_what_is_within_its_tolerance_and_more_than_nothing(width, held, missed):
    grasp = Grasp("grasp", width)
    assert all(map(grasp.holds, held)) and not any(map(grasp.holds, missed))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: MoveStep("move", (0.4, 0.0, 0.3)), "Pose"),
        (lambda: SkillStep("pick", "pick.skill"), "Give a Skill"),
        (lambda: Job([]), "1 to 200 steps"),
        (lambda: Job(["wait"]), "1 to 200 steps"),
        (lambda: waits(201), "1 to 200 steps"),
        (lambda: waits(1).start((0.4, 0.0, 0.3), None), "Pose"),
        (lambda: waits(1).start(GOAL, "franka"), "Give a Hand"),
    ],
)
def test_what_is_no_job_is_refused_with_what_to_give(make, words):
    with pytest.raises(SdsrmError, match=words):
        make()


def waits(count):
    return Job([Wait(f"wait_{number}", 0.0) for number in range(count)])


def test_a_job_may_have_200_steps():
    assert len(waits(200).steps) == 200


def test_a_job_that_begins_with_a_move_starts_at_its_goal():
    assert Job([Wait("wait", 1.0), MoveStep("move", GOAL)]).start_pose == GOAL


@pytest.mark.parametrize(("text", "seconds"), [("1:30", 90), ("0:05", 5), ("59:59", 3599)])
def test_a_wait_may_be_given_in_minutes_and_seconds(text, seconds):
    assert Wait.read(text, None) == {"seconds": seconds}
