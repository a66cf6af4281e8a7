import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Pose, train

DT = 0.005


def plan(skill, start=None, goal=None, **options):
    start = start or skill.demonstrations[0].pose(0)
    return skill.start(start, goal, **options).planned_path(2000)


def lowest_shown(skill):
    return min(demo.positions[:, 2].min() for demo in skill.demonstrations)


@pytest.mark.parametrize("moves", ["start", "goal"])
@pytest.mark.parametrize("shift", [[0.15, 0, 0], [0, -0.15, 0], [0, 0.15, 0], [0.05, 0, 0.14]])
def test_the_lift_and_the_insertion_keep_their_shape(insertion, geometry, moves, shift):
    ends = {"start": insertion.demonstrations[0].pose(0), "goal": insertion.goal}
    ends[moves] = geometry.moved(ends[moves], shift)
    taught, path = plan(insertion), plan(insertion, **ends)
    assert geometry.bending(path, taught, 0.05) < 1e-4
    assert geometry.bending(path[::-1], taught[::-1], 0.1) < 1e-4


def test_the_tool_does_not_turn_while_it_leaves_or_arrives(insertion, geometry):
    start = geometry.moved(insertion.demonstrations[0].pose(0), turn=[0, 0, 1.0])
    path = plan(insertion, start)
    way = geometry.travelled(path)
    assert geometry.pose(path[way < 0.05][-1]).angle_to(start) < 1e-3
    assert geometry.pose(path[way > way[-1] - 0.1][0]).angle_to(insertion.goal) < 1e-3


def test_a_tilted_goal_tilts_the_approach_and_not_the_lift(insertion, geometry):
    turn = [0.5, 0, 0]
    goal = geometry.moved(insertion.goal, turn=turn)
    taught, path = plan(insertion), plan(insertion, goal=goal, rotate_approach=True)
    assert geometry.bending(path, taught, 0.05) < 1e-4
    tilted = Rotation.from_rotvec(turn).apply(taught[::-1, :3])
    assert geometry.bending(path[::-1], tilted, 0.1) < 1e-4


def test_wiggling_in_a_slot_does_not_use_up_the_approach(through, geometry):
    slot = np.array([0.45, 0.2, 0.1])
    wiggles = [slot + np.array([0.01 * side, 0, 0]) for side in (1, -1, 1, -1, 0)]
    skill = train([through([0.45, -0.3, 0.3], [0.45, 0.2, 0.3], slot, *wiggles, seconds=1.0)])
    path = plan(skill, goal=geometry.moved(skill.goal, [0, 0.15, 0]))
    assert np.abs(path[path[:, 2] < 0.195, 1] - 0.35).max() < 5e-4


@pytest.mark.parametrize("distance", [0.02, 0.1, 0.25])
def test_a_straight_path_to_a_nearer_goal_never_runs_backwards(through, geometry, distance):
    skill = train([through([0.4, -0.2, 0.3], [0.4, 0.2, 0.3], seconds=3.0)])
    path = plan(skill, goal=geometry.moved(skill.goal, [0, distance - 0.4, 0]))
    assert geometry.length(path) < distance + 0.005


@pytest.mark.parametrize("seconds", [0.1, 1.5, 2.2, 2.8])
def test_a_new_goal_leaves_the_lift_and_the_insertion_straight(through, geometry, play, seconds):
    corners = [0.4, -0.25, 0.1], [0.4, -0.25, 0.22], [0.45, 0.15, 0.32], [0.45, 0.15, 0.16]
    skill = train([through(*corners)])
    motion = skill.start(skill.demonstrations[0].pose(0))
    run = play(motion, seconds + 0.5, DT)
    motion.set_goal(geometry.moved(skill.goal, [0.15, 0, 0]))
    path = play(motion, dt=DT, before=run).positions
    assert np.abs(geometry.leading(path, 0.05)[:, :2]).max() < 1e-3
    assert np.abs(geometry.leading(path[::-1], 0.1)[:, :2]).max() < 1e-3


@pytest.fixture(scope="module")
def scoop(through, method):
    """Go down to a table at z = 0.05, along it, and up again."""
    corners = [0.4, -0.25, 0.35], [0.4, -0.15, 0.05], [0.4, 0.1, 0.05], [0.4, 0.2, 0.35]
    return train([through(*corners)], method)


@pytest.mark.parametrize("drops", [(0.15, 0.0), (0.0, 0.15), (0.15, 0.15)])
def test_a_lower_start_or_goal_does_not_go_through_the_table(scoop, geometry, play, drops):
    start = geometry.moved(scoop.demonstrations[0].pose(0), [0, 0, -drops[0]])
    motion = scoop.start(start, geometry.moved(scoop.goal, [0, 0, -drops[1]]), speed=3)
    assert motion.planned_path(2000)[:, 2].min() == pytest.approx(0.05, abs=0.002)
    assert play(motion, dt=DT).positions[:, 2].min() > 0.048


@pytest.mark.parametrize("speed", [1, 4])
@pytest.mark.parametrize("share", [0.05, 0.25, 0.5])
def test_a_lower_goal_in_mid_motion_does_not_either(scoop, geometry, play, speed, share):
    motion = scoop.start(scoop.demonstrations[0].pose(0), speed=speed)
    run = play(motion, share * scoop.duration / speed**0.5, DT)
    lowest = min(run.end.position[2], 0.05)
    motion.set_goal(geometry.moved(scoop.goal, [0, 0, -0.18]))
    assert motion.planned_path(500)[:, 2].min() > 0.049
    run = play(motion, dt=DT)
    assert run.positions[:, 2].min() > lowest - 0.002
    assert run.end.distance_to(motion.goal) == 0


def test_a_dip_before_a_shortened_approach_does_not_lower_the_floor(through, geometry):
    corners = (
        [0.4, -0.3, 0.2],
        [0.4, 0.06, 0.2],
        [0.4, 0.1, 0.192],
        [0.4, 0.14, 0.2],
        [0.4, 0.18, 0.2],
    )
    skill = train([through(*corners)])
    goal = geometry.moved(skill.goal, [0, 0, -0.1])
    path = plan(skill, geometry.moved(goal, [0, -0.06, 0]), goal, resume=False)
    assert path[:, 2].min() > 0.099


def test_a_goal_below_all_that_was_shown_is_reached_as_taught(slide, geometry):
    path = plan(slide, goal=geometry.moved(slide.goal, [0, 0, -0.1]))
    assert geometry.bending(path[::-1], plan(slide)[::-1], 0.1) < 1e-4


def test_a_hand_may_still_drag_the_arm_below_the_floor(insertion, geometry, play):
    motion = insertion.start(insertion.demonstrations[0].pose(0))
    motion.set_goal(geometry.moved(insertion.goal, [0.01, 0, 0]))
    below = Pose([0.4, -0.25, 0.0], [1, 0, 0, 0])
    assert play(motion, 2.0, DT, lambda _: below).end.position[2] < 0.03


def test_real_skills_keep_their_ends_and_their_floor(real_skill, geometry):
    random, start = np.random.default_rng(0), real_skill.demonstrations[0].pose(0)
    taught = plan(real_skill)
    for shifts in random.uniform(-0.15, 0.15, (6, 2, 3)) / np.sqrt(3):
        goal = geometry.moved(real_skill.goal, shifts[0])
        path = plan(real_skill, goal=goal)
        assert geometry.bending(path, taught, 0.05) < 1e-3
        assert geometry.bending(path[::-1], taught[::-1], 0.1) < 1e-3

        path = plan(real_skill, geometry.moved(start, shifts[1]), goal)
        departure = path[0, 2] + geometry.leading(path, 0.05)[:, 2].min()
        approach = path[-1, 2] + geometry.leading(path[::-1], 0.1)[:, 2].min()
        assert path[:, 2].min() > min(lowest_shown(real_skill), departure, approach) - 0.003
