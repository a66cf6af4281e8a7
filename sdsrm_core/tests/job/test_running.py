import dataclasses
import pickle

import numpy as np
import pytest
from pick_and_place import DOWN, HELD, OPEN, PICK, PLACE, START, Bench, Fingers, show
from scipy.spatial.transform import Rotation

from sdsrm_core import Job, Obstacle, Pose, SdsrmError, train_job
from sdsrm_core.job import FaultKind, Grasp, MoveStep, Release, Wait

ELSEWHERE = Pose(PLACE + np.array([0.06, 0.05, 0.0]), DOWN)
FAR = Pose([0.9, 0.3, 0.2], DOWN)


def assert_is_smooth(bench):
    assert np.linalg.norm(np.diff(bench.positions, 2, axis=0), axis=1).max() < 15 * 0.005**2
    if bench.setpoints[0].joints is not None:
        assert np.abs(np.diff([s.joints for s in bench.setpoints], axis=0)).max() < 2.7 * 0.005


def test_the_hand_acts_at_each_steps_own_goal(job, arm):
    goals = {"pick": Pose(PICK + np.array([-0.07, 0.05, 0.0]), DOWN), "place": ELSEWHERE}
    bench = Bench(job, goals=goals, **arm).until()
    assert bench.run.done and bench.run.fault is None
    assert bench.hand.commands == ["grasp", "move"]
    assert bench.places["grasp"].distance_to(goals["pick"]) < 1e-6
    assert bench.places["release"].distance_to(ELSEWHERE) < 1e-6
    progress = [setpoint.progress for setpoint in bench.setpoints]
    assert progress == sorted(progress) and progress[-1] == 1.0
    assert_is_smooth(bench)


def test_the_hand_leaves_a_turned_place_the_way_that_it_came(job):
    turn = Rotation.from_euler("y", -25, degrees=True)
    tilted = Pose(PLACE, (turn * Rotation.from_quat(DOWN)).as_quat())

    def departure(goals):
        bench = Bench(job, goals=goals).into("leave")
        left = bench.pose
        bench.until(lambda: bench.pose.distance_to(left) > 0.03)
        return bench.pose.position - left.position

    assert departure({"place": tilted}) == pytest.approx(turn.apply(departure({})), abs=0.003)


def test_the_weight_is_compensated_from_the_grasp_until_just_before_the_hand_opens(job):
    bench = Bench(job).into("grasp", 0.1)
    assert not bench.setpoints[-1].wrench.any()
    assert bench.into("place").setpoints[-1].wrench == pytest.approx([0, 0, 0.5 * 9.81, 0, 0, 0])
    bench.until(lambda: "move" in bench.hand.commands)
    assert not np.any([setpoint.wrench for setpoint in bench.setpoints[-40:]])


@pytest.mark.parametrize("obstacle, cause", [(0.0, "on nothing"), (0.03, "something of 30 mm")])
def test_a_grasp_that_finds_no_object_ends_the_job(job, obstacle, cause):
    run = Bench(job, hand=Fingers(obstacle=obstacle)).until().run
    assert (run.current.name, run.fault.kind) == ("grasp", FaultKind.GRASP_FAILED)
    assert cause in str(run.fault)


def test_a_grasp_of_unknown_width_takes_anything_but_nothing(job):
    steps = [job.steps[0], Grasp("grasp"), job.steps[2], Release("release")]
    assert Bench(Job(steps), hand=Fingers(obstacle=0.01)).until().run.fault is None
    fault = Bench(Job(steps), hand=Fingers(obstacle=0.0)).until().run.fault
    assert fault.kind == FaultKind.GRASP_FAILED


def test_a_grasp_of_unknown_width_needs_a_hand_that_is_wide_open(job):
    with pytest.raises(SdsrmError, match="give that grasp a width"):
        Bench(Job([job.steps[0], Grasp("grasp")]), hand=Fingers(0.028))


def test_a_first_grasp_goes_on_compensating_what_is_in_the_hand(job):
    bench = Bench(Job(job.steps[1:]), Pose(PICK, DOWN), Fingers(HELD)).into("place")
    assert all(setpoint.wrench.any() for setpoint in bench.setpoints)
    empty = Bench(Job(job.steps[1:]), Pose(PICK, DOWN), Fingers(HELD, obstacle=0.0))
    assert not empty.until().setpoints[-1].wrench.any()


@pytest.mark.parametrize("pause", [[], [Wait("pause", 0.2)]])
def test_on_the_last_stretch_a_goal_may_only_be_nudged(job, pause):
    bench = Bench(Job([*job.steps[:3], *pause, *job.steps[3:]])).into("place")
    bench.until(lambda: bench.pose.distance_to(job.goals["place"]) < 0.03)
    for _ in range(2):
        with pytest.raises(SdsrmError, match="too near its goal"):
            bench.run.set_goal("place", ELSEWHERE)
    bench.run.set_goal("place", nudged := Pose(PLACE + np.array([0.005, 0, 0]), DOWN))
    assert bench.until().places["release"].distance_to(nudged) < 1e-6


def test_a_lost_object_stops_the_arm_and_is_no_longer_compensated(job):
    bench = Bench(job).into("place", 0.5)
    bench.hand.obstacle = 0.0
    bench.until()
    assert (bench.run.current.name, bench.run.fault.kind) == ("place", FaultKind.OBJECT_LOST)
    assert bench.pose.distance_to(job.goals["place"]) > 0.05
    assert bench.hand.commands == ["grasp"] and not bench.setpoints[-1].wrench.any()


def test_one_wrong_width_loses_no_object(job):
    bench = Bench(job).into("place", 0.5)
    bench.hand.width = 0.0
    assert bench.until().run.fault is None


@pytest.mark.parametrize("step", ["pick", "grasp", "place"])
def test_a_hand_that_does_not_answer_ends_the_job(job, step):
    bench = Bench(job).into(step, 0.1)
    bench.hand.fault = "The hand is silent."
    run = bench.until().run
    assert (run.current.name, run.fault.kind) == (step, FaultKind.HAND_LOST)
    assert "move" not in bench.hand.commands
    assert bench.setpoints[-1].wrench.any() == (step == "place")


@pytest.mark.parametrize("is_busy, cause", [(True, "not finished"), (False, "opened only to 64")])
def test_fingers_that_stay_shut_keep_the_arm_from_leaving(job, is_busy, cause):
    bench = Bench(job).into("release")
    bench.hand.step = lambda dt: setattr(bench.hand, "busy", bench.hand.busy and is_busy)
    run = bench.until().run
    assert (run.current.name, run.fault.kind) == ("release", FaultKind.HAND_LOST)
    assert cause in str(run.fault)


def test_the_hand_stays_shut_where_the_arm_has_not_arrived(job):
    bench = Bench(job).into("place")
    bench.offset[2] = 0.008
    run = bench.until().run
    assert (run.current.name, run.fault.kind) == ("place", FaultKind.NOT_REACHED)
    assert bench.hand.commands == ["grasp"] and bench.setpoints[-1].wrench.any()


def test_the_hand_stays_shut_if_the_arm_is_pushed_away_during_a_wait(job):
    bench = Bench(Job([*job.steps[:3], Wait("wait", 0.5), *job.steps[3:]])).into("wait")
    bench.offset[0] = 0.03
    assert bench.until().run.fault.kind == FaultKind.NOT_REACHED
    assert bench.hand.commands == ["grasp"]


def test_the_hand_waits_for_an_arm_that_still_swings(job):
    bench = Bench(job)

    def swing():
        bench.offset[0] = 0.003 * np.sin(0.1 * len(bench.setpoints))

    assert bench.until(swing).run.fault.kind == FaultKind.NOT_REACHED
    assert not bench.hand.commands


@pytest.mark.parametrize("step", ["pick", "grasp", "place", "release", "leave"])
@pytest.mark.parametrize("seconds", [0.1, 0.5])
def test_a_stopped_job_never_opens_the_hand_and_goes_on_from_its_step(job, step, seconds):
    goals = {"place": ELSEWHERE}
    first = Bench(job, goals=goals).into(step, seconds)
    first.run.stop()
    given = list(first.hand.commands)
    for _ in range(200):
        first.run.step(0.005, first.until().pose)
        first.hand.step(0.005)
    assert first.run.done and first.hand.commands == given
    second = Bench(job, first.pose, first.hand, goals=goals, from_step=first.run.current.name)
    assert second.until().run.fault is None
    assert second.hand.width == pytest.approx(OPEN)
    assert (first.places | second.places)["release"].distance_to(ELSEWHERE) < 1e-6
    if first.run.current.name == "place":
        assert second.setpoints[0].wrench.any()


@pytest.mark.parametrize(
    "place, width, options, reason",
    [
        (START, HELD, {}, "too close to be clear of the object of 'grasp'"),
        (START, HELD + 0.004, {}, "too close"),
        (PLACE, HELD, {"from_step": "leave"}, "too close"),
        (PICK, OPEN, {"from_step": "place"}, "not in the hand"),
        (START, HELD, {"from_step": "release"}, "Begin with 'place'"),
        (PLACE, HELD, {"from_step": "release", "goals": {"place": ELSEWHERE}}, "Begin with"),
        (START, OPEN, {"from_step": "drop"}, "Choose one of: pick, grasp"),
        (START, OPEN, {"goals": {"grasp": ELSEWHERE}}, "Choose one of: pick, place, leave"),
        (START, OPEN, {"goals": {"pick": PICK}}, "Step 'pick': The goal is a ndarray"),
        (START, OPEN, {"goals": ELSEWHERE}, "a goal for each step"),
    ],
)
def test_refusals(job, place, width, options, reason):
    hand = Fingers(width)
    with pytest.raises(SdsrmError, match=reason):
        job.start(Pose(place, DOWN), hand, **options)
    assert not hand.commands


def test_a_skill_that_is_too_soft_for_its_load_is_refused():
    soft = train_job([show()], mass=2.0, max_linear_stiffness=90.0)
    with pytest.raises(SdsrmError, match=r"'grasp' is too soft to carry 2 kg.* 99 N/m"):
        Bench(soft)


def test_a_late_step_that_the_arm_cannot_do_refuses_the_whole_job(job, arm):
    with pytest.raises(SdsrmError, match=r"^Step 'place': .*reach") as refusal:
        Bench(job, goals={"place": FAR}, **arm)
    assert pickle.loads(pickle.dumps(refusal.value)).pose.distance_to(FAR) < 0.3


@pytest.mark.parametrize("has_robot", [False, True])
@pytest.mark.parametrize("during", ["pick", "grasp", "place"])
@pytest.mark.parametrize("shift", [0.002, 0.06])
def test_a_new_goal_for_a_step_that_has_or_has_not_begun(job, arm, has_robot, during, shift):
    bench = Bench(job, **(arm if has_robot else {})).into(during, 0.3)
    goal = Pose(PLACE + np.array([shift, 0, 0]), DOWN)
    bench.run.set_goal("place", goal)
    assert bench.until().run.fault is None
    assert bench.places["release"].distance_to(goal) < 1e-6
    assert_is_smooth(bench)


def test_a_goal_that_blocks_a_later_step_changes_nothing(job, arm):
    goal = Pose([0.66, -0.3, 0.2], DOWN)
    post = Obstacle.sphere("post", 0.01, (goal.position + PLACE) / 2)
    pick, place = (MoveStep(name, job.goals[name], 3.0) for name in ("pick", "place"))
    blocked = Job([pick, job.steps[1], place])
    bench = Bench(blocked, obstacles=[post], **arm).until(seconds=0.3)
    with pytest.raises(SdsrmError, match=r"Step 'place'.*'post'"):
        bench.run.set_goal("pick", goal)
    assert bench.until().places["grasp"].distance_to(job.goals["pick"]) < 1e-6


def test_the_hand_waits_for_a_goal_that_is_being_planned(job, arm):
    bench, goal = Bench(job, **arm).until(seconds=0.5), Pose(PICK + np.array([0.007, 0, 0]), DOWN)
    search = bench.run.request_goal("pick", goal)
    bench.until(seconds=5.0)
    assert not bench.hand.commands
    assert not bench.run.adopt(search())
    assert bench.run.adopt(pickle.loads(pickle.dumps(bench.run.request_goal("pick", goal)))())
    assert bench.until().places["grasp"].distance_to(goal) < 1e-6
    assert_is_smooth(bench)


def test_a_plan_for_a_step_that_has_begun_meanwhile_is_not_taken(job, arm):
    bench = Bench(job, **arm)
    search = bench.run.request_goal("place", ELSEWHERE)
    assert not bench.into("place", 0.2).run.adopt(search())
    with pytest.raises(SdsrmError, match="'pick' is over"):
        bench.run.set_goal("pick", ELSEWHERE)


def test_a_goal_that_was_refused_or_not_adopted_is_no_repeat_when_it_comes_again(job, arm):
    run = Bench(job, **arm).run
    for _ in range(2):
        with pytest.raises(SdsrmError, match="Step 'place'"):
            run.set_goal("place", FAR)
    run.request_goal("place", ELSEWHERE)
    run.forget_search()
    run.set_goal("place", ELSEWHERE)
    assert run.goals["place"] == ELSEWHERE
    assert run.request_goal("place", ELSEWHERE) is None


def test_a_return_to_the_goal_in_use_outdates_the_search_for_another(job):
    run = Bench(job).run
    search = run.request_goal("place", ELSEWHERE)
    run.request_goal("leave", ELSEWHERE)
    assert run.request_goal("place", job.goals["place"]) is None
    assert not run.adopt(search())


def test_a_plan_that_a_later_goal_has_outdated_is_not_taken(job):
    bench = Bench(job)
    search = bench.run.request_goal("leave", ELSEWHERE)
    bench.run.set_goal("place", ELSEWHERE)
    assert not bench.run.adopt(search())


def test_a_hand_that_is_silent_or_moving_refuses_the_job_and_one_in_use_is_waited_for(job):
    for name, value, reason in (("fault", "It is silent.", "silent"), ("busy", True, "moving")):
        setattr(hand := Fingers(), name, value)
        with pytest.raises(SdsrmError, match=reason):
            Bench(job, hand=hand)
    bench = Bench(job)
    bench.hand.move(OPEN)
    bench.hand.step = lambda dt: None
    assert bench.into("grasp", 1.0).hand.commands == ["move"]
    del bench.hand.step
    assert bench.until().run.fault is None


def test_the_arm_gets_time_to_come_nearer_than_the_tolerance(job):
    bench = Bench(job)
    bench.offset[0] = 0.004
    bench.until(lambda: bench.setpoints and bench.setpoints[-1].pose == job.goals["pick"])
    assert not bench.until(seconds=1.2).hand.commands
    assert bench.until(seconds=1.0).hand.commands == ["grasp"]


def test_a_later_step_runs_whole_even_from_a_place_on_its_path(job):
    place = job.skills["place"].demonstrations[0]
    midway = place.pose(len(place.times) // 2)
    whole = job.skills["place"].start(midway, resume=False).duration
    steps = [MoveStep("there", midway), job.steps[2]]
    assert Job(steps).start(midway, None).duration > whole


def test_a_step_that_goes_on_with_a_turned_tool_still_lifts_upwards(job):
    turn = Rotation.from_euler("y", 60, degrees=True) * Rotation.from_quat(DOWN)
    start = Pose(PICK + np.array([0.1, 0.0, 0.1]), turn.as_quat())
    path = job.start(start, None, from_step="place").planned_path()
    assert abs(path[15, 0] - start.position[0]) < 0.2 * (path[15, 2] - start.position[2])


def test_a_noisy_camera_does_not_keep_the_hand_from_closing(job):
    bench, random = Bench(job), np.random.default_rng(0)
    while bench.run.current.name == "pick" and len(bench.setpoints) < 2000:
        bench.run.set_goal("pick", Pose(PICK + random.normal(scale=0.002, size=3), DOWN))
        bench.until(seconds=0.035)
    assert bench.run.current.name == "grasp"


def test_moves_waits_and_speeds(job):
    steps = [Wait("wait", 0.5), MoveStep("aside", ELSEWHERE, 4.0), job.steps[-1]]
    hand = Fingers()
    hand.fault = "A job without a grasp needs no hand."
    bench = Bench(Job(steps), hand=hand).until()
    assert bench.run.fault is None and bench.places["aside"].distance_to(ELSEWHERE) < 1e-6
    assert np.ptp(bench.positions[:100], axis=0).max() < 1e-9
    slow = Job([*steps[:2], dataclasses.replace(steps[2], speed=0.5)])
    assert slow.start(Pose(START, DOWN), None).duration > bench.run.duration + 1.0


def test_a_stiffness_scale_lasts_through_the_steps_unless_the_load_needs_more():
    bench = Bench(train_job([show()], mass=2.0))
    with pytest.raises(SdsrmError, match=r"too soft to carry 2 kg.* scale of 0.1 or more"):
        bench.run.set_stiffness_scale(0.09)
    assert bench.run.stiffness_scale == 1.0
    bench.run.set_stiffness_scale(0.1)
    bench.into("leave")
    assert np.allclose([each.linear_stiffness for each in bench.setpoints], 100.0 * np.eye(3))
    bench.run.set_stiffness_scale(0.05)


def test_each_skill_of_a_job_has_its_own_part_of_a_recorded_stiffness():
    shown = show()
    is_held = np.abs(shown.gripper_width - HELD) < 0.002
    levels = np.convolve(np.where(is_held, 900.0, 300.0), np.ones(21) / 21, "same").clip(300.0)
    shown = dataclasses.replace(shown, linear_stiffness=levels[:, None, None] * np.eye(3))
    skills = train_job([shown], stiffness="recorded", mass=0.3).skills
    halfway = {
        name: skill.start(skill.demonstrations[0].pose(0)).step(skill.duration / 2)[2][0, 0]
        for name, skill in skills.items()
    }
    assert halfway == pytest.approx({"pick": 300.0, "place": 900.0, "leave": 300.0}, rel=0.02)


def test_the_scale_that_a_refusal_advises_is_enough_for_every_step():
    shown = show()
    pick, grasp, *rest = train_job([shown], mass=2.0).steps
    soft = train_job([shown], mass=2.0, max_linear_stiffness=400.0).steps[2]
    run = Bench(Job([pick, grasp, soft, *rest[1:]])).run
    with pytest.raises(SdsrmError, match=r"'place' is too soft.* scale of 0.25 or more"):
        run.set_stiffness_scale(0.05)
    run.set_stiffness_scale(0.25)
