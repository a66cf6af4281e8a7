"""Motions that are given a robot, without physics."""

import math
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Obstacle, Pose, Refusal, Robot, SdsrmError, Workspace, move_to, train
from sdsrm_core.motion.planning.joint_planner import QUICK, THOROUGH, JointPlanner
from sdsrm_core.motion.refusal import JointRefusal
from sdsrm_core.robot.franka import HOME

PANDA, FR3 = Robot.named("panda"), Robot.named("fr3")
START = PANDA.pose(HOME)
GOAL = Pose((0.55, 0.2, 0.2), (1, 0, 0, 0))
TABLE = Obstacle.box("table", (2, 2, 0.04), (0, 0, -0.02))
DT = 0.002


@pytest.fixture(scope="module")
def skill(record):
    def arc(way):
        line = (1 - way) * START.position + way * GOAL.position
        return line + np.sin(np.pi * way) * [0.05, -0.05, 0.1]

    return train([record(arc)])


def moved(pose, shift=(0, 0, 0), degrees=0.0):
    turn = Rotation.from_euler("z", degrees, degrees=True) * Rotation.from_quat(pose.quaternion)
    return Pose(pose.position + np.array(shift), turn.as_quat())


def begin(skill, *arguments, joints=HOME, robot=PANDA, **options):
    return skill.start(robot.pose(joints), *arguments, robot=robot, joints=joints, **options)


def joints_of(run, robot=PANDA):
    """The planned joints of a run, checked against its poses and against the arm's limits."""
    joints = np.array([setpoint.joints for setpoint in run.setpoints])
    poses = robot.poses(joints)
    assert np.abs(poses[:, :3] - run.positions).max() < 1e-3
    assert (Rotation.from_quat(poses[:, 3:]) * run.turns.inv()).magnitude().max() < 3e-3
    velocities = np.diff(joints, axis=0) / DT
    assert np.all(np.abs(velocities) <= 0.72 * robot.limits.speeds_at(joints[1:], velocities))
    assert np.abs(velocities[10:] - velocities[:-10]).max() / (10 * DT) < 15.0
    assert robot.limits.room(joints).min() > 0.1
    return joints


def test_the_joints_follow_the_path_that_the_tool_alone_would_take(skill, play):
    motion, alone = begin(skill), skill.start(START)
    assert np.array_equal(motion.planned_path(), alone.planned_path())
    planned = motion.planned_joints(50)
    assert PANDA.poses(planned)[:, :3] == pytest.approx(motion.planned_path(50)[:, :3], abs=1e-4)
    joints = joints_of(play(motion, dt=DT))
    assert joints[[0, -1]] == pytest.approx(np.array([HOME, planned[-1]]), abs=1e-4)
    assert alone.step(DT).joints is None
    with pytest.raises(SdsrmError, match="no robot"):
        alone.planned_joints()


def test_the_motion_slows_for_the_joints(skill, play):
    slow = replace(PANDA, limits=replace(PANDA.limits, speed=np.full(7, 0.5)))
    motion = begin(skill, None, 2.0, robot=slow)
    run = play(motion, dt=DT)
    assert np.abs(np.diff(joints_of(run, slow), axis=0)).max() / DT > 0.6 * 0.5
    assert motion.duration == pytest.approx(len(run.setpoints) * DT, rel=0.1)


def test_the_joints_accelerate_gently_where_the_tool_needs_much_of_them(play):
    nearly_straight = (0.0, 0.85, 0.0, -0.65, 0.0, 1.5, 0.785)
    start = PANDA.pose(nearly_straight)
    inwards = moved(start, (-0.15, 0, -0.05))
    joints_of(play(move_to(start, inwards, 8.0, robot=PANDA, joints=nearly_straight), dt=DT))


def test_an_fr3_slows_towards_a_stop(play):
    start = np.array([0.0, 0.0, 0.0, -1.9, 0.0, 1.9, 0.785])
    folded = FR3.pose([0.0, -0.3, 0.0, -2.92, 0.0, 2.6, 0.785])
    weak = replace(FR3, limits=replace(FR3.limits, deceleration=np.full(7, 1.5)))
    joints_of(play(move_to(FR3.pose(start), folded, 5.0, robot=weak, joints=start), dt=DT), weak)


def test_a_wrist_at_its_stop_turns_the_long_way(skill, play):
    wound = (*HOME[:6], -2.5)
    for motion in (
        begin(skill, joints=wound),
        move_to(PANDA.pose(wound), GOAL, 3.0, robot=PANDA, joints=wound),
    ):
        run = play(motion, dt=DT)
        assert joints_of(run)[-1, 6] > 0.0
        assert run.end.angle_to(GOAL) < 1e-3


def test_a_new_goal_turns_the_long_way_too(play):
    wound = (*HOME[:6], -2.5)
    motion = move_to(PANDA.pose(wound), PANDA.pose(wound), 3.0, robot=PANDA, joints=wound)
    motion.set_goal(START)
    assert joints_of(play(motion, dt=DT))[-1, 6] > 0.0


def test_a_turn_that_was_taught_is_never_reversed(record):
    wound = (*HOME[:6], -2.5)
    start = PANDA.pose(wound)
    first = (Rotation.from_quat(start.quaternion) * Rotation.from_quat([1, 0, 0, 0])).as_rotvec()
    screw = train(
        [record(lambda way: start.position + 0 * way, lambda way: first + way * [0, 0, 2.8])]
    )
    with pytest.raises(SdsrmError, match="would pass its limit"):
        begin(screw, joints=wound)


@pytest.mark.parametrize(
    ("turn", "by_joints", "ways"),
    [((0, 0, 2), True, 2), ((0, 0, 2), False, 1), ((0, 0, 0.5), True, 1), ((2, 0, 0), True, 1)],
)
def test_only_a_large_turn_of_a_wrist_in_trouble_is_reversed(monkeypatch, turn, by_joints, ways):
    tried = []

    def refuse(planner, poses, begun, resolution):
        tried.append(resolution)
        raise (JointRefusal if by_joints else Refusal)("it would fail", START)

    monkeypatch.setattr(JointPlanner, "plan", refuse)
    turned = Rotation.from_rotvec(turn) * Rotation.from_quat(START.quaternion)
    with pytest.raises(SdsrmError, match="it would fail"):
        move_to(START, Pose(START.position, turned.as_quat()), robot=PANDA, joints=HOME)
    assert tried.count(QUICK) == ways
    assert tried.count(THOROUGH) == (ways if by_joints else 0)


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        (Pose((0.9, 0, 0.3), GOAL.quaternion), "out of its reach"),
        (Pose((0.03, 0, 0.15), GOAL.quaternion), "own base"),
        (Pose((0.5, -0.45, 0.2), GOAL.quaternion), "the obstacle 'wall'"),
    ],
)
def test_every_request_gives_the_same_refusal_and_changes_nothing(skill, play, goal, cause):
    cell = {"obstacles": [TABLE, Obstacle.box("wall", (0.5, 0.02, 0.9), (0.5, -0.25, 0.45))]}
    with pytest.raises(SdsrmError, match=cause):
        begin(skill, goal, **cell)
    with pytest.raises(SdsrmError, match=cause):
        move_to(START, goal, robot=PANDA, joints=HOME, **cell)
    motion, undisturbed = begin(skill, **cell), begin(skill, **cell)
    for each in (motion, undisturbed):
        play(each, 0.5, dt=DT)
    with pytest.raises(SdsrmError, match=cause):
        motion.set_goal(goal)
    rest, expected = (play(each, dt=0.01) for each in (motion, undisturbed))
    assert np.array_equal(rest.positions, expected.positions)


@pytest.mark.parametrize(
    ("goal", "options", "place"),
    [
        ((1.5, 0, 0.3), {}, (1.5, 0, 0.3)),
        ((0.9, 0, 0.3), {}, (0.9, 0, 0.3)),
        ((0.5, 0, 0.1), {"workspace": Workspace(lower=(-1, -1, 0.2))}, (0.5, 0, 0.1)),
        ((0.5, 0, 0.0), {"obstacles": [TABLE]}, (0.5, 0, 0.0)),
        ((0.5, 0, 0.3), {"obstacles": [Obstacle.sphere("lamp", 0.1, (0, 0, 0.6))]}, START.position),
        (
            START.position + np.array([0, 0.5, 0]),
            {"obstacles": [Obstacle.box("wall", (0.2, 0.02, 0.5), (0.3, 0.25, 0.25))]},
            START.position + np.array([0, 0.165, 0]),
        ),
    ],
)
def test_a_refusal_has_the_pose_that_it_is_about_even_after_pickling(goal, options, place):
    with pytest.raises(Refusal) as raised:
        move_to(START, Pose(goal, GOAL.quaternion), robot=PANDA, joints=HOME, **options)
    refusal = pickle.loads(pickle.dumps(raised.value))
    assert str(refusal) == str(raised.value)
    assert refusal.pose.position == pytest.approx(place, abs=0.01)
    assert refusal.pose.angle_to(GOAL) < 0.01


@pytest.mark.parametrize(
    ("seconds", "rotate_approach"),
    [(0.002, True), (1.0, False), (2.0, True), (2.6, False), (2.9, True), (4.0, False)],
)
def test_the_setpoint_keeps_to_the_plan_for_a_new_goal(skill, play, seconds, rotate_approach):
    motion, goal = begin(skill), moved(GOAL, (-0.05, -0.15, 0.03), 40.0)
    before = play(motion, seconds, dt=DT)
    motion.set_goal(goal, rotate_approach)
    planned = motion.planned_path(3000)[:, :3]
    run = play(motion, dt=DT, before=before)
    joints_of(run)
    later = run.positions[len(before.setpoints) :: 10]
    assert np.linalg.norm(later[:, None] - planned, axis=2).min(axis=1).max() < 1e-3
    assert run.end == motion.goal and run.end.distance_to(goal) < 1e-9
    assert np.diff(run.progress).min() > -1e-12 and motion.start_progress == 0.0
    assert len(run.setpoints) * DT < max(seconds, skill.duration) + 3.0


def test_a_new_goal_keeps_its_approach(skill, play):
    goal = moved(GOAL, (0.0, -0.15, 0.0))
    motion, shifted = begin(skill), skill.start(START, goal).planned_path(3000)[:, :3]
    play(motion, 0.6, dt=DT)
    motion.set_goal(goal)
    positions = play(motion, dt=0.01).positions
    last = positions[np.linalg.norm(positions - goal.position, axis=1) < 0.1]
    assert np.linalg.norm(last[:, None] - shifted, axis=2).min(axis=1).max() < 1e-3


def test_a_new_goal_keeps_to_the_floor_and_the_walls(record, play):
    def scoop(way):
        return START.position + way * [0, 0.4, 0] - np.sin(np.pi * way) * [-0.15, 0, 0.3]

    skill = train([record(scoop)])
    walled = replace(skill.workspace, upper=(START.position[0] + 0.16, math.inf, math.inf))
    motion = begin(skill, workspace=walled)
    with pytest.raises(SdsrmError, match="would leave") as raised:
        motion.set_goal(moved(skill.goal, (0.15, 0, 0)))
    assert raised.value.pose.position[0] == pytest.approx(walled.upper[0], abs=0.005)
    motion.set_goal(moved(skill.goal, (0, 0, -0.15)))
    assert play(motion, dt=0.01).positions[:, 2].min() > START.position[2] - 0.303


def test_a_small_change_needs_no_search_but_many_of_them_do(skill, play):
    motion = begin(skill)
    before = play(motion, 1.0, dt=DT)
    assert motion.request_goal(moved(GOAL, (0.004, 0, 0), 0.5)) is None
    assert motion.request_goal(moved(GOAL, (0.007, 0, 0), 0.3)) is None
    assert motion.request_goal(moved(GOAL, (0.012, 0, 0))) is not None
    run = play(motion, dt=DT, before=before)
    joints_of(run)
    assert run.end.distance_to(GOAL) == pytest.approx(0.007, abs=1e-4)


def test_turning_the_approach_is_no_small_change_even_for_the_same_goal(record):
    reach = train([record(lambda way: START.position + way * [0.15, 0, 0])])
    goal = moved(reach.goal, degrees=40.0)
    assert begin(reach, goal).request_goal(goal, rotate_approach=True) is not None


def test_a_small_change_towards_an_obstacle_is_refused():
    post = Obstacle.box("post", (0.1, 0.1, 0.1), GOAL.position + np.array([0, 0, -0.079]))
    motion = move_to(START, GOAL, robot=PANDA, joints=HOME, obstacles=[post])
    with pytest.raises(SdsrmError, match="'post'"):
        motion.set_goal(moved(GOAL, (0, 0, -0.006)))


def test_a_search_runs_in_another_process_while_the_motion_keeps_its_goal(skill, play):
    motion, goal = begin(skill), moved(GOAL, (0, -0.1, 0))
    before = play(motion, 0.8, dt=DT)
    search = motion.request_goal(goal)
    refused = motion.request_goal(Pose((0.9, 0, 0.3), GOAL.quaternion))
    before = play(motion, 0.2, dt=DT, before=before)
    assert motion.goal == skill.goal
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        with pytest.raises(SdsrmError, match="out of its reach"):
            pool.submit(refused).result()
        assert motion.adopt(pool.submit(search).result())
    run = play(motion, dt=DT, before=before)
    joints_of(run)
    assert run.end.distance_to(goal) < 1e-9


def test_a_result_that_comes_too_late_is_not_taken_and_the_next_gets_more_time(skill, play):
    motion, goal = begin(skill), moved(GOAL, (0, -0.1, 0))
    taken = []
    for _ in range(2):
        result = motion.request_goal(goal)()
        play(motion, 0.55, dt=0.01)
        taken.append((motion.adopt(result), motion.goal == goal))
    assert taken == [(False, False), (True, True)]


@pytest.mark.parametrize("meanwhile", ["stop", "goal", "same goal", "adopt", "another motion"])
def test_a_result_that_was_overtaken_is_not_taken(skill, meanwhile):
    motion = begin(skill)
    result = motion.request_goal(moved(GOAL, (0, -0.1, 0)))()
    if meanwhile == "stop":
        motion.stop()
    elif meanwhile == "adopt":
        assert motion.adopt(pickle.loads(pickle.dumps(result)))
    elif meanwhile == "another motion":
        motion = begin(skill)
    else:
        motion.set_goal(moved(GOAL, (0, 0.1, 0)) if meanwhile == "goal" else skill.goal)
    goal = motion.goal
    assert not motion.adopt(result)
    assert motion.goal == goal


def test_a_goal_that_keeps_moving_is_followed_and_reached(skill, play):
    motion, run = begin(skill, None, 2.5), ()
    for tick in range(45):
        goal = moved(GOAL, (0.0, -0.005 * tick, 0.02 * math.sin(tick / 10)), 0.2 * tick)
        motion.set_goal(goal)
        run = play(motion, 0.034, dt=DT, before=getattr(run, "setpoints", ())[-1:])
        joints = np.array([setpoint.joints for setpoint in run.setpoints])
        assert np.abs(np.diff(joints, axis=0)).max() / DT < 0.8 * 2.175
    assert run.end.distance_to(goal) < 0.15
    assert play(motion, 2.0, dt=DT).end.distance_to(goal) < 1e-9 and motion.done


def test_a_blocked_arm_keeps_its_posture_near_the_plan(skill, play):
    motion = begin(skill)
    play(motion, 1.0, dt=DT)
    dragged = moved(motion.step(DT).pose, (0.0, 0.3, 0.0))
    run = play(motion, 2.0, dt=DT, measure=lambda pose: dragged)
    assert motion.waiting and run.end.distance_to(dragged) < 0.15
    assert np.linalg.norm(run.setpoints[-1].joints - motion.planned_joints()[0]) <= 0.1001


def test_the_joints_are_within_the_stops_even_if_the_arm_is_read_just_past_one():
    past = (*HOME[:6], PANDA.limits.upper[6] + 0.005)
    goal = PANDA.pose((*HOME[:6], 2.0))
    motion = move_to(PANDA.pose(past), goal, robot=PANDA, joints=past)
    assert motion.step(DT).joints[6] == PANDA.limits.upper[6]


def test_a_skill_that_ends_on_the_table_may_but_a_plain_move_there_may_not(record):
    end = np.array([0.5, 0.0, 0.0])
    press = train([record(lambda way: (1 - way) * START.position + way * end)])
    assert begin(press, moved(press.goal, (0, 0.1, 0)), obstacles=[TABLE]).duration > 0.0
    with pytest.raises(SdsrmError, match="'table' at the goal"):
        move_to(START, press.goal, robot=PANDA, joints=HOME, obstacles=[TABLE])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"robot": PANDA}, "Give joints="),
        ({"joints": HOME}, "need an arm"),
        ({"obstacles": [TABLE]}, "need an arm"),
        ({"robot": "panda", "joints": HOME}, "Robot.named"),
        ({"robot": PANDA, "joints": HOME[:6]}, "shape"),
        ({"robot": PANDA, "joints": (0.2, *HOME[1:])}, "61 mm and 11° from the start"),
        ({"robot": PANDA, "joints": HOME, "obstacles": "cell.yaml"}, "load_obstacles"),
    ],
)
def test_wrong_arguments_are_refused(skill, options, message):
    with pytest.raises(SdsrmError, match=message):
        skill.start(START, **options)
