"""The ranges and defaults of the steps, as the manual's table gives them."""

import pytest

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.job import Grasp, MoveStep, Release, Wait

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
