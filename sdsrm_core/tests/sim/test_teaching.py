import numpy as np
import pytest

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.sim import SimulatedArm, Teacher
from sdsrm_core.sim.guiding import guide
from sdsrm_core.sim.scene import offset
from sdsrm_core.sim.tasks.rack import STACKING, TAUGHT_SLOT

START, VIA, GOAL = (Pose(p, (1, 0, 0, 0)) for p in [(0.3, 0, 0.5), (0.4, 0, 0.5), (0.4, 0.1, 0.4)])


def test_each_seed_gives_its_own_way_to_the_same_goal():
    first, again, second = (Teacher(START, [VIA, GOAL], seed=seed) for seed in (0, 0, 1))
    assert np.array_equal(first.intended_path, again.intended_path)
    assert first.duration != second.duration
    assert np.abs(first.intended_path - second.intended_path)[:, :3].max() > 0.005
    assert second.intended_path[-1, :3] == pytest.approx(GOAL.position)


def test_a_blocked_hand_pulls_no_harder_than_a_person():
    teacher = Teacher(START, [GOAL])
    wrenches = [teacher.wrench(time, START, np.zeros(6)) for time in np.arange(0, 20, 0.1)]
    assert np.abs(wrenches).max() == 40.0


def test_the_recording_is_what_the_arm_did():
    arm = SimulatedArm(friction=0.5)
    demo = guide(arm, Teacher(arm.pose, [VIA, GOAL], duration=1.5))
    assert (demo.base_frame, demo.tool_frame) == ("panda_link0", "panda_hand_tcp")
    assert demo.pose(-1).distance_to(arm.pose) < 1e-4
    assert 1e-5 < demo.pose(-1).distance_to(GOAL) < 0.005


@pytest.mark.parametrize(("aside", "strikes"), [(0.0, False), (0.045, True)])
def test_the_rack_stops_a_bottle_that_misses_its_slot(aside, strikes):
    start, goal = (offset(TAUGHT_SLOT, (0, aside, depth)) for depth in (-0.15, -0.07))
    arm = SimulatedArm(STACKING.scene, joints=STACKING.joints_at(start))
    assert arm.gap("bottle", "rack") > 0.02
    guide(arm, Teacher(arm.pose, [goal], duration=1.0))
    assert list(arm.strikes) == ([("bottle", "rack")] if strikes else [])
    assert (arm.pose.distance_to(goal) > 0.03) == strikes


def test_a_teacher_needs_a_goal():
    with pytest.raises(SdsrmError, match="no waypoints"):
        Teacher(START, [])
