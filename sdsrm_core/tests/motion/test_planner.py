"""The planner alone, on straight paths of the tool."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Cell, Obstacle, Pose, Robot, SdsrmError, move_to
from sdsrm_core.motion.planning.joint_planner import THOROUGH, JointPlanner
from sdsrm_core.robot.capsules import CapsulePoints
from sdsrm_core.robot.franka import HOME

PANDA = Robot.named("panda")
AHEAD = (0.0, 0.0, 0.0, -2.0, 0.0, 2.0, 0.785)  # The tool points down, at (0.55, 0, 0.31).
HEIGHT = PANDA.pose(AHEAD).position[2]
TABLE = Obstacle.box("table", (2, 2, 0.04), (0, 0, -0.02))


def line(joints, shift=(0, 0, 0), turn=(0, 0, 0), robot=PANDA):
    start, shares = robot.pose(joints), np.linspace(0, 1, 200)[:, None]
    turns = Rotation.from_rotvec(shares * turn) * Rotation.from_quat(start.quaternion)
    return np.hstack([start.position + shares * shift, turns.as_quat()])


def plan(joints, shift=(0, 0, 0), turn=(0, 0, 0), obstacles=(), taught=None, robot=PANDA):
    poses, joints = line(joints, shift, turn, robot), np.array(joints, dtype=float)
    shown = poses[:0] if taught is None else line(joints, taught)
    path = JointPlanner(Cell(robot, obstacles), joints, shown).plan(poses, joints[None])
    planned = path.sample(np.arange(200))
    assert planned[0] == pytest.approx(joints, abs=1e-6)
    assert robot.poses(planned)[:, :3] == pytest.approx(poses[:, :3], abs=1e-4)
    assert np.abs(np.sum(robot.poses(planned)[:, 3:] * poses[:, 3:], axis=1)).min() > 1 - 1e-7
    return planned


def gap(joints, obstacle):
    points = CapsulePoints(PANDA.body.capsules[2:], 0.002)
    return points.gaps(PANDA.chain.frames(joints), Cell(PANDA, [obstacle]).distances).min()


def test_with_room_to_spare_the_elbow_does_not_swing_and_the_joints_are_smooth():
    joints = plan(AHEAD, (0.05, 0, -0.2))
    assert np.abs(joints[:, [0, 2, 4]]).max() < 0.01
    assert np.abs(np.diff(joints, 2, axis=0)).max() < 1e-4


@pytest.mark.parametrize("distance", [0.0, 1e-4, 0.02])
def test_a_path_may_be_very_short(distance):
    assert np.abs(plan(HOME, (distance, 0, 0)) - HOME).max() <= 5 * distance + 1e-6


def test_the_elbow_swings_to_keep_a_joint_from_its_stop():
    start = (2.5, 0.3, 0.0, -2.0, 0.0, 2.3, 0.785)
    x, y, _ = PANDA.pose(start).position
    around = Rotation.from_euler("z", 0.9).apply([x, y, 0]) - [x, y, 0]
    joints = plan(start, around, (0, 0, 0.9))
    assert PANDA.limits.room(joints).min() > 0.2
    assert np.abs(np.diff(joints, 2, axis=0)).max() < 1e-3


def test_the_elbow_goes_round_an_obstacle():
    start, across = (-0.7, 0.6, 0.0, -1.6, 0.0, 2.2, 0.0), (0, 0.8, 0)
    lamp = Obstacle.sphere("lamp", 0.05, (0.14, 0.21, 0.64))
    assert gap(plan(start, across), lamp) < 0.0
    assert gap(plan(start, across, obstacles=[TABLE, lamp]), lamp) > 0.03


# Two requests that only the thorough search can plan. The first must dodge a ball at once.
BESIDE_BALL = (-1.454, -0.783, -1.354, -2.324, 1.505, 0.959, 2.027)
PAST_BALL = Pose((-0.262, -0.05, 0.819), (-0.0111, 0.425, -0.3152, 0.8485))
BALL = Obstacle.sphere("ball", 0.06, (0.108, 0.14, 0.452))
FOLDED = (0.752, -0.653, -1.034, -2.521, -0.356, 2.034, 1.511)
TWISTED = Pose((0.485, -0.012, 0.24), (0.7003, -0.4629, 0.5082, -0.1926))


@pytest.mark.parametrize(
    ("start", "goal", "obstacle"),
    [(BESIDE_BALL, PAST_BALL, BALL), (FOLDED, TWISTED, TABLE)],
    ids=["sudden", "wide"],
)
def test_a_way_that_needs_much_of_the_elbow_is_found(start, goal, obstacle):
    motion = move_to(PANDA.pose(start), goal, robot=PANDA, joints=start, obstacles=[obstacle])
    joints = motion.planned_joints(400)
    assert PANDA.limits.room(joints).min() > 0.1
    assert gap(joints, obstacle) > min(gap(joints[:1], obstacle), 0.03) - 0.002


def test_a_swing_that_falls_between_the_paths_poses_is_refused():
    start = np.array(BESIDE_BALL)
    poses = move_to(PANDA.pose(start), PAST_BALL).planned_path(200)
    planner = JointPlanner(Cell(PANDA, [BALL]), start, poses[:0])
    planner.plan(poses, start[None], THOROUGH)
    with pytest.raises(SdsrmError, match="swing too suddenly"):
        planner.plan(poses[[0, 66, 133, 199]], start[None], THOROUGH)


def test_what_has_begun_is_kept_and_smoothly_continued():
    poses, start = line(AHEAD, (-0.1, 0.4, 0)), np.array(AHEAD)
    planner = JointPlanner(Cell(PANDA), start, poses)
    first = planner.plan(poses, start[None]).sample(np.arange(200))
    poses[60:, 2] -= 0.1 * np.linspace(0, 1, 140) ** 3
    second = planner.plan(poses, first[:60]).sample(np.arange(200))
    assert second[:60] == pytest.approx(first[:60], abs=1e-4)
    assert np.abs(np.diff(second, 2, axis=0)).max() < 1e-3


def test_an_arm_that_begins_near_a_stop_may_leave_it_but_not_go_nearer():
    start = (*AHEAD[:3], -3.02, 0.0, 3.0, 0.785)
    assert plan(start, (0.2, 0, 0))[-1, 3] > -2.8
    with pytest.raises(SdsrmError, match="joint 4 would pass its limit"):
        plan(start, (-0.05, 0, 0))


@pytest.mark.parametrize("gap_now", [0.008, 0.0, -0.003])
def test_a_hand_that_begins_near_a_table_may_slide_along_it_but_not_end_nearer(gap_now):
    low = Obstacle.box("table", (0.2, 2, 0.04), (0.55, 0, 0))
    height = gap(np.array([AHEAD]), low) - gap_now
    table = Obstacle.box("table", low.size, (0.55, 0, height))
    plan(AHEAD, (0, 0.1, 0), obstacles=[table])
    with pytest.raises(SdsrmError, match="'table' at the goal"):
        plan(AHEAD, (0, 0.1, -0.0005), obstacles=[table])


def test_moves_cannot_creep_towards_a_stop():
    start = (*AHEAD[:3], -3.02, 0.0, 3.0, 0.785)
    with pytest.raises(SdsrmError, match="joint 4 would pass its limit at the goal"):
        plan(start, (-0.001, 0, 0))


def test_any_arm_of_seven_joints_is_planned():
    robot = Robot.from_urdf(Path(__file__).parents[3] / "sdsrm_controllers/test/arm.urdf")
    assert robot.limits.room(plan(HOME, (0.2, 0.3, -0.2), (0, 0, 1), robot=robot)).min() > 0.3


def wall(thickness):
    return Obstacle.box("wall", (0.3, thickness, 0.4), (0.55, 0.2, HEIGHT - 0.195))


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"turn": (0, 0, 6.0)}, r"joint \d would pass its limit at \d\d% of the path"),
        ({"shift": (0.4, 0, 0)}, "goal is out of its reach"),
        ({"shift": (-0.52, 0, -0.2)}, "own base at the goal"),
        (
            {"joints": (0, 0, 0, -2, 0, 1.2, 0.785), "shift": (-0.25, 0, -0.1)},
            "the hand would collide with the arm's own link 1",
        ),
        (
            {"shift": (0, 0.4, 0), "obstacles": [TABLE, wall(0.05)]},
            r"the hand would strike the obstacle 'wall' at 2\d% of the path",
        ),
        ({"shift": (0, 0, -0.4), "obstacles": [TABLE]}, "'table' at the goal"),
        (
            {
                "shift": (0, 0, 0.3),
                "obstacles": [Obstacle.box("shelf", (0.5, 2, 0.1), (0.1, 0, 0.87))],
            },
            r"link \d would strike the obstacle 'shelf' at \d\d%",
        ),
        (
            {"joints": (0, 1.2, 0, -0.467, 0, 1.667, 0.785), "shift": (-0.3, 0, 0)},
            "Bend the elbow first",
        ),
        (
            {"joints": (0, 1.2, 0, -0.2, 0, 1.667, 0.785), "shift": (-0.3, 0, 0)},
            "joint 4 .* Bend the elbow first",
        ),
        ({"joints": (0, 0, 0, -2, 0, -1, 0)}, "joint 6, at -1.000, is past its limit"),
        ({"obstacles": [Obstacle.sphere("lamp", 0.1, (0, 0, 0.6))]}, "cannot begin here: link"),
    ],
)
def test_a_refusal_says_what_and_where(request_, message):
    with pytest.raises(SdsrmError, match=message):
        plan(**{"joints": AHEAD, **request_})


def test_the_hand_may_touch_a_table_only_where_that_was_taught():
    down, beside = (0, 0, -HEIGHT - 0.003), (-0.1, 0.1, -HEIGHT - 0.003)
    plan(AHEAD, beside, obstacles=[TABLE], taught=down)
    with pytest.raises(SdsrmError, match="'table'"):
        plan(AHEAD, beside, obstacles=[TABLE], taught=(0, 0, -0.1))
    with pytest.raises(SdsrmError, match="'table'"):
        plan(AHEAD, (0, 0, -HEIGHT - 0.015), obstacles=[TABLE], taught=down)


@pytest.mark.parametrize("thickness", [0.001, 0.01, 0.1])
def test_a_wall_that_was_put_across_the_taught_path_is_no_taught_contact(thickness):
    high = Obstacle.box("wall", (0.3, thickness, 0.4), (0.55, 0.2, HEIGHT - 0.18))
    with pytest.raises(SdsrmError, match="'wall'"):
        plan(AHEAD, (0, 0.4, 0), obstacles=[high], taught=(0, 0.4, 0))


def test_a_path_that_would_straighten_the_elbow_is_refused():
    nearly_straight = (0.0, 0.9, 0.0, -0.52, 0.0, 1.42, 0.785)
    shift = PANDA.pose(nearly_straight).position - PANDA.pose(AHEAD).position
    with pytest.raises(SdsrmError, match=r"stretched to the end of its reach at (9\d%|the goal)"):
        plan(AHEAD, shift)


def test_the_wrist_keeps_clear_of_what_the_hand_and_the_forearm_would_pass():
    free = plan(AHEAD, (0, 0.25, 0))
    link_6 = PANDA.chain.frames(free[-1])[6]
    knob = Obstacle.sphere("knob", 0.005, (link_6 @ [0.025, 0.0, -0.11, 1.0])[:3])
    assert gap(free, knob) < 0.0
    assert gap(plan(AHEAD, (0, 0.25, 0), obstacles=[knob]), knob) > 0.01


def test_the_smoothed_plan_is_checked_between_the_searchs_steps(monkeypatch):
    def swung(postures, width, fixed):
        nulls = postures.self_motions()
        bump = np.sin(np.linspace(0, np.pi, len(nulls)))[:, None]
        return postures.joints + 0.6 * bump * nulls * np.sign(nulls[:, :1])

    start = (2.7, 0.3, 0.0, -2.0, 0.0, 2.3, 0.785)
    plan(start, (0, 0, 0.1))
    monkeypatch.setattr("sdsrm_core.motion.planning.joint_planner.smoothed", swung)
    with pytest.raises(SdsrmError, match="joint 1 would pass its limit"):
        plan(start, (0, 0, 0.1))
