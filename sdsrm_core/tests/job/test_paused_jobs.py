import numpy as np
import pytest
from pick_and_place import HELD, OPEN, Bench, Fingers, moved, show

from sdsrm_core import Job, SdsrmError, SdsrmWarning, train_job
from sdsrm_core.job import FaultKind, Wait
from sdsrm_core.job.training import settings_of


@pytest.mark.parametrize("step", ["pick", "grasp", "place", "release"])
def test_a_paused_job_does_nothing_until_it_goes_on(job, step):
    bench = Bench(job).into(step, 0.1)
    bench.run.set_speed_scale(0)
    commands, pose = list(bench.hand.commands), bench.until(seconds=1.0).pose
    bench.until(seconds=11.0)
    assert (bench.run.current.name, bench.hand.commands) == (step, commands)
    assert bench.pose.distance_to(pose) < 1e-6
    bench.run.set_speed_scale(1)
    assert bench.until().run.done and bench.run.fault is None
    assert bench.hand.commands == ["grasp", "move"]


def test_a_paused_job_gives_the_hand_no_command(job):
    bench = Bench(Job(job.steps[1:]), job.goals["pick"])
    bench.until(seconds=0.02).run.set_speed_scale(0)
    assert not bench.until(seconds=1.0).hand.commands
    waiting = Bench(Job([Wait("wait", 0.0), job.steps[0]]))
    waiting.run.set_speed_scale(0)
    assert waiting.until(seconds=0.1).run.current.name == "wait"


def test_no_time_out_runs_in_a_pause(job):
    bench = Bench(job)
    bench.until(lambda: bench.run.motion.done)
    bench.offset[0] = 0.02
    bench.until(seconds=0.05).run.set_speed_scale(0)
    bench.until(seconds=4.0).run.set_speed_scale(1)
    bench.until(seconds=0.1).offset[0] = 0.0
    assert bench.until().run.fault is None


def test_the_hand_does_not_open_where_the_arm_was_pushed_in_a_pause(job):
    bench = Bench(job).into("release", 0.05)
    bench.run.set_speed_scale(0)
    bench.offset[2] = 0.02
    bench.until(seconds=1.0).run.set_speed_scale(1)
    assert bench.until().run.fault.kind is FaultKind.NOT_REACHED
    assert bench.hand.commands == ["grasp"]


def test_an_object_that_is_lost_in_a_pause_is_no_longer_compensated(job):
    bench = Bench(job).into("place", 0.5)
    bench.run.set_speed_scale(0)
    bench.hand.obstacle = 0.0
    assert bench.until(seconds=2.0).run.fault.kind is FaultKind.OBJECT_LOST
    assert not bench.setpoints[-1].wrench.any()


def test_the_scale_holds_for_the_later_steps_and_a_bad_one_changes_nothing(job):
    bench = Bench(Job([Wait("wait", 0.1), job.steps[0]]), hand=Fingers(OPEN))
    bench.run.set_speed_scale(0.5)
    with pytest.raises(SdsrmError, match="speed scale"):
        bench.run.set_speed_scale(2)
    assert len(bench.until().setpoints) * 0.005 > 1.8 * bench.run.duration


def test_a_step_goes_on_from_its_place(job):
    goals = {"place": moved(job.goals["place"], [0.15, 0, 0], [0, 0, 1.0])}
    bench = Bench(job, goals={"pick": moved(job.goals["pick"], [-0.15, 0, 0]), **goals})
    bench.into("place", 1.2).run.stop()
    place, progress = bench.until().run.motion.place, bench.run.motion.step(0.01).progress
    again = Bench(job, bench.pose, Fingers(HELD), goals=goals, from_step="place", resume=place)
    assert again.run.motion.start_progress == pytest.approx(progress) and progress > 0.2
    assert again.until().run.fault is None


def test_a_steps_stream_is_judged_as_a_motions_is(job):
    bench, goal = Bench(job), job.goals["place"]
    for count in range(24):
        bench.run.set_goal("place", moved(goal, turn=[0, 0, np.pi * (count > 1 and count % 2)]))
        assert bench.until(seconds=0.05).run.goals["place"] == goal
    assert bench.until().run.fault.kind is FaultKind.INTERRUPTED and not bench.hand.commands


def test_declared_work_holds_for_each_step_that_is_long_enough():
    with pytest.warns(SdsrmWarning, match="'pick' is too short|'leave' is too short"):
        job = train_job([show()], mass=0.5, approach=0.35)
    assert [skill.approach for skill in job.skills.values()] == [0.0, 0.35, 0.0]
    assert settings_of(job)["approach"] == 0.35
