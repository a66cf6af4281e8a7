"""A skill that was trained with gmr runs gmr's path, or says that it does not."""

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Job, train
from sdsrm_core.job import SkillStep

pytestmark = pytest.mark.filterwarnings("ignore::sdsrm_core.SdsrmWarning")


def hammering(strokes, side=0.0):
    """The takes begin and end at one place, and differ in their strokes and their side."""
    share = np.linspace(0.0, 1.0, 100 * (2 + strokes) + 1)
    across = np.sin(np.pi * share) ** 2
    height = 0.2 + 0.15 * np.sin(np.pi * strokes * share) ** 2
    positions = np.column_stack([0.35 + 0.2 * share, side * across, height])
    turns = Rotation.from_rotvec(np.outer(across, [0, 0.4, 0])) * Rotation.from_quat([1, 0, 0, 0])
    return Demonstration((2 + strokes) * share, positions, turns.as_quat())


def test_takes_of_several_ways_are_followed_by_gmr_itself():
    takes = [hammering(4, -0.08), hammering(5, 0.0), hammering(3, 0.08)]
    ours, blend = (train(takes, each).start(takes[0].pose(0)) for each in ("gmr", "blend"))
    assert not ours.warnings and not blend.warnings
    path = ours.planned_path(500)[:, :3]
    assert np.abs(path - blend.planned_path(500)[:, :3]).max() > 1e-3
    assert min(KDTree(each.positions).query(path)[0].max() for each in takes) < 0.03


def test_a_run_that_falls_back_says_so():
    fast = hammering(60)
    skill = train([fast], "gmr")
    fast_start = fast.pose(0)
    assert "follows the map blend" in skill.start(fast_start).warnings[0]
    (warning,) = Job([SkillStep("nail", skill)]).start(fast_start, None).warnings
    assert warning.startswith("Step 'nail': This run follows the map blend")
