"""A new start or goal never changes the work."""

import warnings

import numpy as np
import pytest
from random_tasks import DOWN, UP, WIDE, errors, moved_at_random, tilt_error, ups
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, Robot, SdsrmError, SdsrmWarning, train

TIMES = np.arange(0, 14, 0.01)
POT = np.array([0.5, 0.15, 0.15])
BOARD = [0.35, -0.3, 0.35], [0.5, -0.1, 0.2], [0.5, -0.1, 0.1], [0.5, 0.15, 0.1], [0.5, 0.15, 0.16]


def ramp(begin, end):
    return 0.5 - 0.5 * np.cos(np.pi * np.clip((TIMES - begin) / (end - begin), 0, 1))


def take(positions, turns=None):
    turns = np.zeros((len(TIMES), 3)) if turns is None else turns
    return Demonstration(TIMES, positions, (Rotation.from_rotvec(turns) * DOWN).as_quat())


def plan(skill, start=None, goal=None, **options):
    start = start or skill.demonstrations[0].pose(0)
    return skill.start(start, goal, workspace=WIDE, **options).planned_path(2000)


def tilts(path):
    """In degrees, from a tool that points down."""
    return np.degrees(np.arccos(np.clip(-ups(path)[:, 2], -1, 1)))


@pytest.fixture(scope="module")
def stirring(method):
    angle, height = 8 * np.pi * ramp(4, 12), 0.15 * (1 - ramp(2.5, 4)) + 0.12 * ramp(12, 14)
    rounds = np.column_stack([0.03 * np.cos(angle), 0.03 * np.sin(angle), height])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SdsrmWarning)
        return train([take(POT + rounds + np.outer(1 - ramp(0, 2.5), [-0.1, -0.35, 0]))], method)


@pytest.fixture(scope="module")
def pouring():
    tip = np.outer(np.radians(100) * ramp(8, 14), [1, 0, 0])
    return train([take(np.array([0.35, -0.25, 0.25]) + np.outer(ramp(0, 8), [0.15, 0.4, 0]), tip)])


@pytest.mark.parametrize(
    ("of_start", "of_pot"),
    [([0, -0.15, 0], [0, 0, 0]), ([0, 0, 0], [0, 0.15, 0]), ([0, 0, 0], [0.1, 0, -0.1])],
    ids=["new start", "moved pot", "lower pot"],
)
def test_the_spoon_stays_in_the_pot(stirring, geometry, of_start, of_pot):
    start = geometry.moved(stirring.demonstrations[0].pose(0), of_start)
    taught, path = plan(stirring), plan(stirring, start, geometry.moved(stirring.goal, of_pot))
    in_pot = slice(np.argmax(taught[:, 2] < 0.25), None)
    assert np.abs(path[in_pot, :3] - of_pot - taught[in_pot, :3]).max() < 1e-3


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.parametrize("when", ["at the start", "on the way"])
def test_a_goal_that_is_turned_about_the_vertical_tips_no_cup(pouring, geometry, rotate, when):
    goal = geometry.moved(pouring.goal, turn=np.radians(60) * UP)
    motion = pouring.start(pouring.demonstrations[0].pose(0))
    motion.step(2.0)
    motion.set_goal(goal, rotate)
    path = motion.planned_path(500)
    path = path if when == "on the way" else plan(pouring, goal=goal, rotate_approach=rotate)
    assert tilts(path[np.linalg.norm(path[:, :3] - goal.position, axis=1) > 0.01]).max() < 0.1
    assert geometry.pose(path[-1]).angle_to(goal) < 1e-6


@pytest.mark.parametrize("when", ["at the start", "on the way"])
def test_a_further_tilt_is_made_where_the_tool_was_taught_to_tilt(pouring, geometry, when):
    goal = geometry.moved(geometry.moved(pouring.goal, turn=[0.3, 0, 0]), turn=0.8 * UP)
    motion = pouring.start(pouring.demonstrations[0].pose(0))
    motion.set_goal(goal)
    path = motion.planned_path(500) if when == "on the way" else plan(pouring, goal=goal)
    assert tilts(path[np.linalg.norm(path[:, :3] - goal.position, axis=1) > 0.01]).max() < 0.1
    assert geometry.pose(path[-1]).angle_to(goal) < 1e-6


def test_a_tool_that_never_tilts_takes_a_tilt_in_transit(insertion, geometry):
    path = plan(insertion, goal=geometry.moved(insertion.goal, turn=[0.3, 0, 0]))
    way = geometry.travelled(path)
    assert tilts(path[way < 0.05]).max() < 0.1
    assert np.ptp(tilts(path[way > way[-1] - 0.1])) < 0.1


@pytest.mark.parametrize(
    "corners",
    [BOARD, [BOARD[0], *BOARD[2:]], [[0.5, -0.1, 0.35], *BOARD[2:]]],
    ids=["hovering first", "gliding down", "from right above"],
)
def test_the_knife_stays_on_the_board(through, geometry, corners):
    skill = train([through(*corners)])
    start = geometry.moved(skill.demonstrations[0].pose(0), [0.08, 0, 0.1])
    path = plan(skill, start, resume=False)
    cut = path[(path[:, 1] > -0.09) & (path[:, 1] < 0.14)]
    assert np.abs(cut[:, [0, 2]] - [0.5, 0.1]).max() < 1e-3


def test_takes_that_descend_onto_three_places_still_descend_vertically(through):
    places = [(0.45, -0.15), (0.6, 0.0), (0.45, 0.2)]
    with pytest.warns(SdsrmWarning):
        skill = train([through([0.3, 0, 0.45], [x, y, 0.3], [x, y, 0.12]) for x, y in places])
    path = plan(skill, goal=Pose([0.5, 0.1, 0.12], DOWN.as_quat()))
    assert np.abs(path[path[:, 2] < 0.27, :2] - [0.5, 0.1]).max() < 1e-3


@pytest.mark.parametrize("when", ["at the start", "on the way"])
def test_the_stiffness_turns_only_as_far_as_the_path_does(geometry, play, when):
    heights = 0.15 * (ramp(0, 3) - ramp(11, 14))
    middle = np.array([0.45, -0.25, 0.1]) + np.column_stack([0 * TIMES, 0.5 * ramp(3, 11), heights])
    aside = np.outer(1 - ramp(12, 14), [0.07, 0, 0])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SdsrmWarning)
        skill = train([take(middle + side * aside) for side in (0, -1, 1)])
    start, goal = skill.demonstrations[0].pose(0), geometry.moved(skill.goal, turn=np.pi / 2 * UP)
    motion = skill.start(start, goal if when == "at the start" else None, rotate_approach=True)
    motion.set_goal(goal, rotate_approach=True)
    run = play(motion, dt=0.02)
    along_rail, across = run.linear_stiffness[:, [0, 1], [0, 1]].T
    lifting, lowering = run.progress < 0.15, (run.progress > 0.8) & (run.progress < 0.85)
    assert along_rail[lifting].max() < 300 and across[lifting].min() > 990
    assert along_rail[lowering].min() > 990 and across[lowering].max() < 300


def test_work_between_two_transits_belongs_to_neither_end(through, geometry):
    dip = [0.5, 0, 0.3], [0.5, 0, 0.1], [0.5, 0, 0.3]
    skill = train([through([0.4, -0.35, 0.3], *dip, [0.4, 0.35, 0.3])])
    start = geometry.moved(skill.demonstrations[0].pose(0), [0.1, 0, 0.1])
    path = plan(skill, start, geometry.moved(skill.goal, [-0.1, 0.1, 0]))
    assert np.abs(path[path[:, 2] < 0.27, :2] - [0.5, 0]).max() < 1e-3
    assert len(skill.work) == 3


def test_work_between_two_transits_is_raised_whole_above_the_floor(through, geometry):
    dip = [0.5, 0, 0.3], [0.5, 0, 0.1], [0.5, 0, 0.3]
    skill = train([through([0.4, -0.35, 0.3], *dip, [0.4, 0.35, 0.3])])
    ends = skill.demonstrations[0].pose(0), skill.goal
    path = plan(skill, *(geometry.moved(end, [0.1, 0, -0.1]) for end in ends))
    dipping = path[np.abs(path[:, :2] - [0.6, 0]).max(axis=1) < 1e-3, 2]
    assert (dipping.min(), dipping.max()) == pytest.approx((0.1, 0.3), abs=2e-3)


def test_a_long_leg_after_a_corner_takes_up_the_goal_and_a_stroke_does_not(through):
    corners = [0.3, -0.3, 0.3], [0.7, -0.3, 0.3]
    carry, pull = (train([through(*corners, [0.7, y, 0.3])]) for y in (0.2, -0.05))
    assert (len(carry.work), len(pull.work)) == (3, 2) and pull.work[-1][0] < 0.4


def test_a_wrist_that_twitches_does_not_end_the_transit():
    line = np.array([0.4, -0.3, 0.3]) + np.outer(ramp(0, 6.5) + ramp(7.5, 14), [0, 0.3, 0])
    assert len(train([take(line, np.outer(ramp(6.5, 7.5), 0.15 * UP))]).work) == 2


def test_with_a_robot_a_late_goal_is_still_reached_before_the_work(through, geometry, play):
    robot, joints = Robot.named("panda"), [0, -0.785, 0, -2.356, 0, 1.571, 0.785]
    start = robot.pose(joints)
    steps = [0, 0, 0], [0.1, 0.2, -0.1], [0, 0, -0.2], [0.15, 0, 0], [0, 0, 0.06]
    corners = start.position + np.cumsum(steps, axis=0)
    skill = train([through(*corners, seconds=2.0)])
    motion = skill.start(start, robot=robot, joints=joints)
    motion.step(1.1)
    motion.set_goal(geometry.moved(skill.goal, [0, -0.1, 0]))
    path = play(motion, dt=0.01).positions
    assert np.abs(path[path[:, 2] < corners[1, 2] - 0.005, 1] - corners[1, 1] + 0.1).max() < 1e-3


@pytest.mark.parametrize("end", ["approach", "departure"])
def test_the_user_can_say_that_more_is_work(through, geometry, end):
    demo, order = through([0.4, -0.3, 0.3], [0.4, 0.3, 0.3]), -1 if end == "approach" else 1
    found, told = train([demo]), train([demo], **{end: 0.4})
    goal, line = geometry.moved(found.goal, [0.15, 0, 0]), plan(found)[::order]
    assert geometry.bending(plan(found, goal=goal)[::order], line, 0.4) > 0.02
    assert geometry.bending(plan(told, goal=goal)[::order], line, 0.4) < 1e-4
    assert np.ptp(told.work[min(order, 0)]) == pytest.approx(0.4, abs=0.015)


def test_a_path_that_is_all_work_is_reached_in_a_straight_line(record, geometry):
    wipe = record(lambda way: 0.4 + 0.08 * np.hstack([np.cos(9 * way), np.sin(9 * way), 0 * way]))
    with pytest.warns(SdsrmWarning, match="no transit"):
        skill = train([wipe], approach=2.0)
    path = plan(skill, geometry.moved(wipe.pose(0), [0, 0, 0.1]))
    assert geometry.bending(path[::-1], plan(skill)[::-1], 0.71) < 1e-3


@pytest.mark.parametrize("length", [-0.1, np.nan, np.inf, "far", True])
def test_a_length_of_work_that_cannot_be_meant_is_refused(through, length):
    with pytest.raises(SdsrmError, match="approach is"):
        train([through(*BOARD)], approach=length)


@pytest.mark.parametrize("degrees", [35, 70])
def test_opposite_pours_are_two_ways(degrees):
    positions = np.array([0.35, -0.25, 0.25]) + np.outer(ramp(0, 5) + ramp(9, 14), [0.05, 0.25, 0])
    tip = np.outer(np.radians(degrees) * (ramp(5, 7) - ramp(7, 9)), [1, 0, 0])
    with pytest.warns(SdsrmWarning, match="different ways"):
        skill = train([take(positions, side * tip) for side in (1, -1)])
    assert tilts(plan(skill)).max() == pytest.approx(degrees, abs=1)


def bowed(*bows):
    line = np.array([0.45, -0.25, 0.25]) + np.outer(way := ramp(0, 14), [0, 0.5, 0])
    return [take(line + np.outer(np.sin(np.pi * way), [x, 0, z])) for x, z in bows]


def test_takes_that_scatter_round_one_path_are_one_way():
    skill = train(bowed((0, 0.035), (0.0303, -0.0175), (-0.0303, -0.0175)))
    assert len(skill.ways) == 1 and not skill.warnings
    assert np.abs(plan(skill)[:, [0, 2]] - [0.45, 0.25]).max() < 1e-3


@pytest.mark.parametrize(
    "bows",
    [[(0.04, 0), (-0.04, 0)], [(0.04, 0), (-0.04, 0)] * 2, [(0.08, 0), (-0.08, 0), (0, 0.1)]],
    ids=["two takes", "two on each side", "either side and over it"],
)
def test_takes_round_an_obstacle_are_no_scatter(bows):
    with pytest.warns(SdsrmWarning):
        skill = train(bowed(*bows))
    assert len(skill.ways) > 1
    assert np.abs(plan(skill)[:, [0, 2]] - [0.45, 0.25]).max() > 0.039


@pytest.mark.parametrize("seed", range(40))
def test_random_work_keeps_its_shape_and_the_tool_its_tilt(seed):
    millimetres, degrees, tilt = errors(seed)
    assert millimetres < 2 and degrees < 1 and tilt < 2


def test_real_skills_keep_their_tilt(real_skill):
    random, start = np.random.default_rng(0), real_skill.demonstrations[0].pose(0)
    taught = plan(real_skill)
    for rotate in (False, True):
        goal = moved_at_random(real_skill.goal, random)
        assert tilt_error(plan(real_skill, goal=goal, rotate_approach=rotate), taught) < 2
        motion = real_skill.start(start, workspace=WIDE)
        motion.set_goal(goal, rotate)
        assert tilt_error(motion.planned_path(500), taught) < 2
