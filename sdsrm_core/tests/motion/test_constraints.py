"""Each constraint alone, against the manual's margins and plain geometry."""

import numpy as np
import pytest
from scipy.optimize import brentq

from sdsrm_core import Cell, Demonstration, Obstacle, Pose, Robot, SdsrmError
from sdsrm_core.motion.planning.constraints.joint_stops import JointStops
from sdsrm_core.motion.planning.constraints.link_clearance import LinkClearance
from sdsrm_core.motion.planning.constraints.margins import Margins
from sdsrm_core.motion.planning.constraints.reach import check_reach
from sdsrm_core.motion.planning.constraints.self_collision import SelfCollision
from sdsrm_core.motion.planning.constraints.singularity import Singularity
from sdsrm_core.motion.planning.constraints.tool_clearance import (
    ToolClearance,
    check_goal_alone,
    taught_poses,
)
from sdsrm_core.motion.planning.smoothing import smoothed
from sdsrm_core.robot.inverse import Postures, transforms

PANDA = Robot.named("panda")
AHEAD = np.array([0.0, 0.0, 0.0, -2.0, 0.0, 2.0, 0.785])
STRAIGHT = np.array([0.0, 1.2, 0.0, -0.467, 0.0, 1.667, 0.785])
DOWN = (1.0, 0.0, 0.0, 0.0)
TABLE = Obstacle.box("table", (2, 2, 0.2), (0, 0, -0.1))
FAR = Obstacle.sphere("lamp", 0.1, (3, 0, 0))
NOT_TAUGHT = np.empty((0, 7))


def at(*joints):
    return Postures.at(PANDA.chain, np.array(joints))


def with_joint(index, value, joints=AHEAD):
    return np.where(np.arange(7) == index, value, joints)


def from_stop(room):
    return with_joint(6, PANDA.limits.upper[6] - room)


def test_the_margins_are_those_of_the_manual():
    def bounds(kind):
        margins = kind(Cell(PANDA, [FAR])).margins()
        return {part: (round(each.minimum, 6), each.ample) for part, each in margins}

    assert bounds(JointStops) == dict.fromkeys(range(7), (0.11, 0.5))
    assert set(bounds(Singularity).values()) == {(0.02, 0.08)}
    assert set(bounds(SelfCollision).values()) == {(0.065, 0.12)}
    elbow = {(f"link {number}", "lamp"): (0.03, 0.1) for number in range(2, 6)}
    assert bounds(LinkClearance) == elbow | {("link 6", "lamp"): (0.01, 0.05)}


@pytest.mark.parametrize("kind", [JointStops, Singularity, SelfCollision, LinkClearance])
def test_a_gain_is_about_the_steepest_slope_of_its_distance(kind):
    constraint = kind(Cell(PANDA, [TABLE]))
    joints = np.random.default_rng(0).uniform(PANDA.limits.lower, PANDA.limits.upper, (300, 7))
    here = constraint.distances(at(*joints))
    slopes = [(constraint.distances(at(*joints + 1e-6 * step)) - here) / 1e-6 for step in np.eye(7)]
    for _, margin in constraint.margins():
        assert 0.6 < margin.gain / np.abs(slopes).max() < 1.6
        assert (
            margin.start_minimum < margin.minimum < margin.minimum + margin.reserve < margin.ample
        )


def test_the_clearance_of_each_link_from_a_ball_is_that_of_its_capsule():
    centre, joints = np.array([0.2, 0.3, 0.5]), AHEAD + 0.2
    constraint = LinkClearance(Cell(PANDA, [Obstacle.sphere("ball", 0.05, centre)]))
    segments = PANDA.body.segments(PANDA.chain.frames(joints))
    expected = [
        np.linalg.norm(np.linspace(*ends, 500) - centre, axis=1).min() - capsule.radius - 0.05
        for capsule, ends in zip(PANDA.body.capsules, segments, strict=True)
        if 2 <= capsule.link <= 6
    ]
    assert constraint.distances(at(joints))[0] == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("joint", range(7))
@pytest.mark.parametrize("is_straight", [False, True])
def test_only_a_straight_elbow_at_its_stop_is_told_to_bend(joint, is_straight):
    frames = PANDA.chain.frames(STRAIGHT if is_straight else AHEAD)
    what, cure = JointStops(Cell(PANDA)).cause(joint, frames)
    assert what == f"joint {joint + 1} would pass its limit"
    assert ("Bend the elbow" in cure) == (is_straight and joint == 3)


@pytest.mark.parametrize(("elbow", "is_straight"), [(-0.467, True), (-0.6, True), (-1.1, False)])
def test_a_singularity_is_called_stretched_only_with_a_nearly_straight_elbow(elbow, is_straight):
    constraint, joints = Singularity(Cell(PANDA)), with_joint(3, elbow, STRAIGHT)
    frames = PANDA.chain.frames(joints)
    for cause in (constraint.cause(None, frames), constraint.start_cause(None, joints, frames)):
        assert ("stretched" in cause.what) == is_straight


def test_an_arm_may_begin_just_past_a_stop_or_touching_an_obstacle_but_no_further():
    def touching(depth):
        elbow = PANDA.chain.frames(AHEAD)[4, :3, 3]
        ball = Obstacle.sphere("ball", 0.1, elbow + np.array([0.0, 0.22 - depth, 0.0]))
        return Cell(PANDA, [FAR, ball])

    Margins(Cell(PANDA), from_stop(-0.005))
    with pytest.raises(SdsrmError, match=r"joint 7, at 2\.917, is past its limit") as refusal:
        Margins(Cell(PANDA), from_stop(-0.02))
    assert refusal.value.pose.angle_to(PANDA.pose(from_stop(-0.02))) < 1e-6
    Margins(touching(0.01), AHEAD)
    with pytest.raises(SdsrmError, match=r"link 4 would strike the obstacle 'ball'\. Guide"):
        Margins(touching(0.03), AHEAD)


@pytest.mark.parametrize(("start", "on_the_way", "end"), [(1.0, 0.11, 0.11), (0.05, 0.04, 0.05)])
def test_the_slack_is_how_far_the_joints_may_move(start, on_the_way, end):
    slack = Margins(Cell(PANDA), from_stop(start)).slack(at(*3 * [from_stop(0.13)])).min(axis=1)
    assert slack == pytest.approx(0.13 - np.array([on_the_way, on_the_way, end]), abs=2e-4)


def test_the_slack_of_a_link_is_never_less_than_the_turn_that_uses_it_up():
    cell = Cell(PANDA, [Obstacle.box("wall", (2, 0.1, 2), (0, 0.25, 0))])
    margins, joints = Margins(cell, AHEAD), with_joint(0, 0.15)

    def slack(turn):
        return margins.slack(at(with_joint(0, joints[0] + turn))).min()

    assert 0.5 < slack(0.0) / brentq(slack, 0.0, 0.3) <= 1.0


def test_a_cost_rises_from_nothing_at_ample_room_to_one_at_the_minimum():
    margins = Margins(Cell(PANDA), AHEAD)
    rooms = np.array([0.9, 0.5, 0.4, 0.2, 0.131, 0.129])
    distances = margins.measure(at(*map(from_stop, rooms)))
    column = distances[-1] == distances[-1, :14].min()
    distances[:, ~column] = 1.0
    costs = margins.costs(distances)
    assert costs[:-1] == pytest.approx(np.maximum((0.5 - rooms[:-1]) / (0.5 - 0.11), 0.0) ** 3)
    assert np.isinf(costs[-1])
    assert margins.surplus(distances)[:, column][:, 0] == pytest.approx((rooms - 0.13) / 0.39)


@pytest.mark.parametrize("room", [0.05, 0.12])
def test_the_search_accepts_a_tight_start_and_nothing_that_the_check_would_refuse(room):
    margins = Margins(Cell(PANDA), from_stop(room))
    postures = at(*map(from_stop, np.linspace(room - 0.03, room, 61)))
    is_accepted = np.isfinite(margins.costs(margins.measure(postures)))
    assert is_accepted[-5:].all()
    assert (margins.slack(postures).min(axis=1)[is_accepted] > 0.0).all()


def hand_at(*gaps):
    """Poses of a hand that points down, with its lowest capsule at `gaps` above the table."""
    return np.array([(0.5, 0.0, gap + 0.0166, *DOWN) for gap in gaps])


@pytest.mark.parametrize(
    ("taught", "start", "on_the_way", "end"),
    [
        ((), 0.3, 0.01, 0.01),
        ((0.1, 0.02), 0.3, 0.01, 0.01),
        ((0.1, 0.004, 0.2), 0.3, -0.001, -0.001),
        ((), 0.006, 0.004, 0.006),
        ((-0.1,), 0.3, -0.0266, -0.0266),  # The tool's origin is then 1 cm inside.
        ((), -0.1, -0.0266, -0.0266),
    ],
)
def test_the_hand_keeps_a_centimetre_or_what_it_was_shown_or_began_with(
    taught, start, on_the_way, end
):
    clearance = ToolClearance(Cell(PANDA, [TABLE, FAR]), hand_at(*taught), hand_at(start)[0])
    for gaps, expected in (((on_the_way, 0.1), 0), ((0.1, 0.1, end), -1)):
        assert clearance.slack(transforms(hand_at(*gaps)))[expected] == pytest.approx(0, abs=2e-5)
    assert clearance.touched == ({"table"} if min(taught, default=1) < 0 else set())


def test_every_capsule_of_the_hand_keeps_clear():
    frames = PANDA.chain.frames(AHEAD)
    hand = [each for each in PANDA.body.capsules if each.link == 7]
    for centre in np.random.default_rng(0).uniform((-0.1, -0.1, -0.1), (0.1, 0.1, 0.3), (100, 3)):
        gap = min(
            np.linalg.norm(np.linspace(each.start, each.end, 200) - centre, axis=1).min()
            - each.radius
            for each in hand
        )
        ball = Obstacle.sphere("ball", 0.02, (frames[7] @ (*centre, 1))[:3])
        slack = ToolClearance(Cell(PANDA, [ball]), NOT_TAUGHT).slack(frames[-1:])
        assert slack == pytest.approx(gap - 0.02 - 0.01, abs=1e-3)


def test_a_refusal_names_the_first_obstacle_in_the_way_unless_the_goal_is_blocked():
    posts = [Obstacle.sphere(name, 0.02, (0.5, y, 0.3)) for name, y in (("a", -0.2), ("b", 0.2))]
    clearance = ToolClearance(Cell(PANDA, posts), NOT_TAUGHT)
    for ys, words in (
        ((-0.5, -0.2, 0.2, 0.4, 0.5), "'a' at 25%"),
        ((0.5, 0.4, 0.2, -0.2, -0.5), "'b' at 50%"),
        ((-0.5, -0.2, 0.0, 0.2), "'b' at the goal"),
    ):
        with pytest.raises(SdsrmError, match=f"the hand would strike the obstacle {words}"):
            clearance.check(transforms(np.array([(0.5, y, 0.3, *DOWN) for y in ys])), AHEAD)


def test_a_goal_alone_may_touch_but_not_lie_inside_an_obstacle_or_the_base():
    cell = Cell(PANDA, [TABLE])
    check_goal_alone(cell, AHEAD, Pose((0.5, 0, -0.005), DOWN))
    for position, words in (
        ((0.5, 0, -0.015), "'table' at the goal"),
        ((0.08, 0, 0.1), "own base"),
        ((-0.17, 0, 0.05), "own base"),
        ((0.95, 0, 0.3), "out of its reach"),
    ):
        with pytest.raises(SdsrmError, match=words):
            check_goal_alone(cell, AHEAD, Pose(position, DOWN))


def test_every_pose_of_the_arm_is_within_its_reach():
    joints = np.random.default_rng(1).uniform(PANDA.limits.lower, PANDA.limits.upper, (20, 7))
    for frames in PANDA.chain.frames(np.vstack([joints, STRAIGHT])):
        check_reach(PANDA, frames[-1])


def test_the_taught_poses_are_thinned_but_none_is_further_than_its_allowance_from_one():
    times = np.linspace(0, 1, 1000)
    lines = [np.add(np.outer(times, way), (0.4, 0, 0.3)) for way in ((0.2, 0, 0), (0, 0, -0.1))]
    kept = taught_poses(Demonstration(times, line, [DOWN] * 1000) for line in lines)[:, :3]
    gaps = np.linalg.norm(np.vstack(lines)[:, None] - kept, axis=2).min(axis=1)
    assert len(kept) < 100 and gaps.max() < 0.0025
    assert not gaps[[0, 999, 1999]].any()


@pytest.mark.parametrize(("count", "width", "fixed"), [(15, 2.5, 1), (15, 6.0, 4), (5, 1.0, 2)])
def test_smoothing_solves_its_least_squares_problem(count, width, fixed):
    postures = at(*AHEAD + np.random.default_rng(0).normal(0.0, 0.1, (count, 7)))
    nulls, free = postures.self_motions(), count - fixed
    moves = np.eye(count)[fixed:, :, None] * nulls
    bends = width**2 * np.diff(moves, 2, axis=1).reshape(free, -1).T
    wanted = np.append(-(width**2) * np.diff(postures.joints, 2, axis=0), np.zeros(free))
    sizes = np.linalg.lstsq(np.vstack([bends, np.eye(free)]), wanted, rcond=None)[0]
    expected = postures.joints + np.tensordot(sizes, moves, 1)
    assert smoothed(postures, width, fixed) == pytest.approx(expected, abs=1e-9)
