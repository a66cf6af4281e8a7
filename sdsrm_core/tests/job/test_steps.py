"""What each kind of step does in a run, and what a run says of itself."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from pick_and_place import DOWN, HELD, OPEN, PICK, PLACE, START, Bench, Fingers, moved, show

from sdsrm_core import Job, Measurement, Pose, SdsrmError, train_job
from sdsrm_core.job import FaultKind, Grasp, MoveStep, Release, Wait
from sdsrm_core.job.steps import KINDS, Step

HERE = Pose(START, DOWN)


def seconds(bench):
    return 0.005 * len(bench.setpoints)


def test_each_setpoint_has_a_wrench_of_its_own(job):
    bench = Bench(job).into("place", 0.1)
    bench.setpoints[-1].wrench[2] += 1.0
    assert bench.until(seconds=0.01).setpoints[-1].wrench[2] == pytest.approx(0.5 * 9.81)


@pytest.mark.parametrize("moment", [0.0, 1.0])
def test_an_object_that_is_lost_while_braking_is_no_longer_compensated(job, moment):
    bench = Bench(job).into("place", moment)
    bench.run.stop()
    set_width(bench.hand, 0.0)
    run = bench.until().run
    assert run.fault.kind == FaultKind.OBJECT_LOST and "from 64 mm to 0 mm" in str(run.fault)
    assert not run.is_bearing and not bench.setpoints[-1].wrench.any()


def set_width(hand, width):
    hand.obstacle = hand._true = hand._target = hand.width = width


def test_a_job_that_ends_with_its_object_stays_done_when_that_is_taken_out(job):
    bench = Bench(Job(job.steps[:2])).until()
    assert bench.run.is_bearing
    set_width(bench.hand, 0.0)
    for _ in range(40):
        bench.run.step(0.005)
        assert bench.run.done and bench.run.fault is None
    assert not bench.run.is_bearing


@pytest.mark.parametrize(("change", "is_lost"), [(0.004, False), (0.006, True), (-0.006, True)])
def test_the_fingers_may_move_by_the_grasps_tolerance(job, change, is_lost):
    bench = Bench(job).into("place", 0.2)
    set_width(bench.hand, HELD + change)
    assert bench.until(seconds=0.08).run.fault is None
    assert (bench.until(seconds=0.05).run.fault is not None) == is_lost


def test_the_first_fault_stands(job):
    bench = Bench(job).into("place", 1.0)
    bench.hand.fault = "It is silent."
    bench.until(seconds=0.01).hand.fault = ""
    set_width(bench.hand, 0.0)
    assert bench.until().run.fault.kind == FaultKind.HAND_LOST and not bench.run.is_bearing


def test_a_hand_that_is_no_longer_needed_may_fail(job):
    bench = Bench(job).into("leave", 0.1)
    bench.hand.fault = "It is silent."
    assert bench.until().run.fault is None


@pytest.mark.parametrize(("angle", "kind"), [(0.04, None), (0.06, FaultKind.NOT_REACHED)])
def test_the_hand_acts_only_where_the_tool_is_turned_as_it_should_be(job, angle, kind):
    bench = Bench(Job(job.steps[:2]))
    bench.until(lambda: bench.run.motion.done)
    bench.turn[2] = angle
    fault = bench.until().run.fault
    assert (fault and fault.kind, bench.hand.commands) == (kind, [] if kind else ["grasp"])


def test_the_hand_waits_for_a_tool_that_still_turns(job):
    bench = Bench(job)

    def swing():
        bench.turn[0] = 0.03 * np.sin(0.1 * len(bench.setpoints))

    assert bench.until(swing).run.fault.kind == FaultKind.NOT_REACHED
    assert not bench.hand.commands


def test_an_arm_that_follows_loses_little_time_between_the_steps(job):
    bench = Bench(job).until()
    assert seconds(bench) == pytest.approx(bench.run.duration, abs=0.7)
    progress = np.array([setpoint.progress for setpoint in bench.setpoints])
    assert np.abs(progress - np.linspace(0, 1, len(progress))).max() < 0.15


def test_a_preview_takes_about_its_duration_from_any_step(job):
    run = job.start(Pose(PICK, DOWN), None, from_step="grasp")
    progress = []
    while not run.done:
        progress.append(run.step(0.01).progress)
    assert 0.01 * len(progress) == pytest.approx(run.duration + 0.6, abs=0.4)
    assert progress[0] == 0.0 and progress[len(progress) // 2] == pytest.approx(0.5, abs=0.15)


def test_what_remains_is_the_motion_under_way_and_all_later_ones(job, arm):
    run = Bench(job, **arm).into("place", 0.5).run
    path = run.planned_path(5)
    assert path[[4, 9], :3] == pytest.approx(np.array([PLACE, START]), abs=0.003)
    assert len(path) == 10 and len(run.planned_path()) == len(run.planned_joints()) == 200
    assert arm["robot"].poses(run.planned_joints(5))[:, :3] == pytest.approx(path[:, :3], abs=1e-4)


def test_a_blocked_arm_makes_the_job_wait(job):
    run = Bench(job).until(seconds=0.5).run
    run.step(0.005, Measurement(moved(HERE, (0, 0, 0.2))))
    assert run.waiting


def test_a_job_goes_on_from_where_its_first_step_was_stopped(job):
    first = Bench(job).into("place", 1.2)
    run = job.start(first.pose, first.hand, from_step="place")
    assert run.motion.start_progress > 0.3


@pytest.mark.parametrize("turn", [0.09, 0.11])
def test_a_job_begins_with_the_hand_only_where_the_tool_is_turned_as_at_the_goal(job, turn):
    def begin():
        return job.start(moved(job.goals["pick"], turn=(0, 0, turn)), Fingers(), from_step="grasp")

    if turn < 0.1:
        assert begin().current.name == "grasp"
    else:
        with pytest.raises(SdsrmError, match="or turned"):
            begin()


def test_straight_moves_are_no_stiffer_than_the_jobs_skills_or_than_asked():
    soft = train_job([show()], mass=0.1, max_linear_stiffness=400.0, max_angular_stiffness=30.0)
    steps = [MoveStep("back", HERE), *soft.steps]
    for given, expected in (({}, (400, 30)), ({"angular_stiffness": 20.0}, (400, 20))):
        setpoint = Job(steps).start(HERE, None, **given).step(0.001)
        assert (setpoint.linear_stiffness[0, 0], setpoint.angular_stiffness[0, 0]) == expected
    setpoint = Job(steps[:1]).start(HERE, None).step(0.001)
    assert (setpoint.linear_stiffness[0, 0], setpoint.angular_stiffness[0, 0]) == (1000, 50)


@pytest.mark.parametrize("kind", ["skill", "move"])
def test_a_steps_speed_multiplies_the_runs(job, kind):
    step = job.steps[0] if kind == "skill" else MoveStep("there", job.goals["pick"])

    def duration(own, of_run):
        return Job([replace(step, speed=own)]).start(HERE, None, speed=of_run).duration

    assert duration(0.5, 0.5) == duration(1.0, 0.25) > 3.0 * duration(1.0, 1.0)


@pytest.mark.parametrize(("width", "reached", "fails"), [(0.07, 0.066, False), (0.08, 0.074, True)])
def test_a_release_must_come_near_its_width(width, reached, fails):
    hand = Fingers(0.03, obstacle=0.0)
    hand.move = lambda _: Fingers.move(hand, reached)
    assert (Bench(Job([Release("open", width)]), hand=hand).until().run.fault is not None) == fails


def test_a_release_without_a_width_opens_fully_and_must_let_go():
    steps = [Grasp("grasp"), Release("release")]
    assert Bench(Job(steps)).until().hand.width == pytest.approx(OPEN)
    hand = Fingers()
    hand.move = lambda _: Fingers.move(hand, HELD + 0.0005)
    assert Bench(Job(steps), hand=hand).until().run.fault.kind == FaultKind.HAND_LOST


def test_a_grasp_may_expect_the_fingers_to_close_fully():
    for width, fails in ((0.0015, False), (0.003, True)):
        run = Bench(Job([Grasp("pinch", width)]), hand=Fingers(obstacle=0.0)).until().run
        assert (run.fault is not None) == fails


def test_the_arm_moves_on_only_once_the_payload_has_been_taken_up(job):
    bench = Bench(job)
    loaded = seconds(bench.until(lambda: bench.run.is_bearing))
    assert seconds(bench.into("place")) - loaded == pytest.approx(0.3, abs=0.02)


def test_each_step_says_what_it_does(job):
    steps = [MoveStep("m", HERE), Grasp("g", 0.03, 40, 0.5), Release("r", 0.05), Wait("w", 2)]
    steps += [Grasp("any"), Release("all"), replace(job.steps[0], speed=0.1)]
    assert [step.describe() for step in steps[:-1]] == [
        "a straight move to x 0.380, y 0.000, z 0.380 m",
        "close on 30 mm with 40 N; payload 0.5 kg",
        "open to 50 mm",
        "wait 2 s",
        "close on any width with 30 N; payload 0 kg",
        "open fully",
    ]
    assert f"{10 * job.steps[0].skill.duration:.1f} s" in steps[-1].describe()


def test_a_new_kind_of_step_needs_only_its_class(monkeypatch, tmp_path):
    rung = []

    @dataclass(frozen=True)
    class Ring(Step):
        KEY = "ring"

        times: int

        @classmethod
        def read(cls, value, load):
            return {"times": value}

        def write(self, skill_names):
            return self.times

        def describe(self):
            return "ring the bell"

        def perform(self, actuators):
            for _ in range(self.times):
                rung.append(actuators.time)
                yield from actuators.wait(0.1)

    monkeypatch.setitem(KINDS, Ring.KEY, Ring)
    Job([Wait("first", 0.2), Ring("bell", 2)]).save(tmp_path / "bell.job.yaml")
    assert Bench(Job.load(tmp_path / "bell.job.yaml")).until().run.fault is None
    assert rung == pytest.approx([0.2, 0.3], abs=0.02)
