"""Pausing a run, going on with a stopped skill, and streams that jump. There is no graph."""

from unittest.mock import Mock

import numpy as np
import pytest
from bench import Bench, Call, Pause, Stored, situation
from rig import DOWN, ELSEWHERE, HOME, THERE, Outcome, skill_between
from test_goal_inputs import Inputs
from test_handlers import STOPPED, StoredJob

from sdsrm_core import Demonstration, Pose, SdsrmError, Skill, train
from sdsrm_msgs.srv import SetSpeedScale
from sdsrm_ros.conversions import read_pose, stamped
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler
from sdsrm_ros.executor.running.scales import ScaleServices

FLIPPED = Pose(THERE.position, (0.0, 1.0, 0.0, 0.0))


def test_no_time_out_runs_in_a_pause():
    bench = Bench(hold_timeout=0.5)
    bench.let_pass(0.3)
    bench.run.generator.set_speed_scale(0.0)
    bench.let_pass(0.5)
    bench.place = lambda pose: Pose(pose.position + np.array([0.024, 0, 0]), pose.quaternion)
    assert bench.let_pass(2.0) is None and bench.run.generator.waiting
    bench.place = lambda pose: pose
    bench.run.generator.set_speed_scale(1.0)
    assert bench.let_pass(5.0).outcome == Outcome.ARRIVED


def test_a_paused_run_can_be_stopped():
    bench = Bench()
    bench.run.generator.set_speed_scale(0.0)
    bench.let_pass(0.3)
    bench.run.stop(STOPPED)
    assert bench.let_pass(1.0) == STOPPED


def test_the_service_waits_for_a_run_that_is_being_planned_and_refuses_a_bad_scale():
    async def until(condition):
        while not condition():
            await Pause()

    node, runner, run = Mock(until=until), Mock(run=None, is_idle=True), Bench().run
    service, shown = ScaleServices(node, runner), node.create_publisher().publish

    def call(scale):
        return Call(service._set_speed(SetSpeedScale.Request(scale=scale)))

    with pytest.raises(SdsrmError, match="No run"):
        call(0.0)
    runner.is_idle = False
    early, runner.run = call(0.0), run
    assert early.resume().success
    with pytest.raises(SdsrmError, match="0 to 1"):
        call(1.5)
    assert run.generator.speed_scale == shown.call_args.args[0].data == 0.0


class StoppedSkill(Stored):
    """A skill that was given another goal, and stopped after some seconds."""

    def __init__(self, skill=None, goal=ELSEWHERE, seconds=0.5, **fields):
        super().__init__(situation(), skill)
        if goal:
            self.owner.keep(goal, True)
        handler = self.request(**fields)
        self.owner.forget()
        bench = Bench(motion=handler.generator)
        bench.let_pass(seconds)
        bench.run.stop(STOPPED)
        bench.let_pass(2.0)
        handler.end(bench.run)
        self.progress, self._situation = (
            bench.run.setpoint.progress,
            situation(pose=bench.run.measured),
        )

    def request(self, **fields):
        return self.planned(SkillHandler, name="it", **fields)


def test_a_skill_goes_on_no_faster_with_the_goal_that_it_had():
    stored = StoppedSkill(speed=0.5, seconds=1.0)
    assert read_pose(stored.published[-1].goals[0].goal.pose) == ELSEWHERE
    later = stored.request(go_on=True)
    assert (later.generator.goal, later.goal.rotate_approach) == (ELSEWHERE, True)
    assert later.generator.start_progress == pytest.approx(stored.progress) and stored.progress
    assert later.generator.duration == stored.request(go_on=True, speed=0.5).generator.duration
    assert not any("stopped" in warning for warning in later.warnings)
    bench = Bench(motion=later.generator)
    assert bench.let_pass(9.0).outcome == Outcome.ARRIVED
    later.end(bench.run)
    assert later.result(bench.run).goal_source == "set_goal" and not stored.published[-1].name
    with pytest.raises(SdsrmError, match="nothing to go on with"):
        stored.request(go_on=True)


def test_a_wipe_goes_on_in_the_lap_that_it_was_in():
    angle = np.linspace(0.0, 6 * np.pi, 400)
    laps = HOME.position + 0.05 * np.column_stack([np.sin(angle), 1 - np.cos(angle), 0 * angle])
    wipe = train([Demonstration(np.linspace(0, 4, 400), laps, [DOWN] * 400)])
    stored = StoppedSkill(wipe, None, seconds=3.2)
    assert stored.request().generator.start_progress < 1 / 3
    assert stored.request(go_on=True).generator.start_progress > 2 / 3


def test_a_plain_run_towards_another_goal_than_the_stopped_one_says_so():
    stored = StoppedSkill()
    assert "had another goal, (0.420, 0.020, 0.420)" in str(stored.request().warnings)
    assert "another goal" not in str(stored.request(goal=stamped(ELSEWHERE)).warnings)


def test_going_on_says_so_if_the_tool_has_left_its_place():
    stored = StoppedSkill()
    stored._situation = situation()
    later = stored.request(go_on=True)
    assert "cannot go on from where" in str(later.warnings) and later.generator.goal == ELSEWHERE


def test_a_skills_given_goal_expires_and_its_taught_one_does_not():
    stored, taught = StoppedSkill(), StoppedSkill(goal=None)
    stored.now = taught.now = stored.now + 61.0
    with pytest.raises(SdsrmError, match=r"61 s ago.*give the goal again"):
        stored.request(go_on=True)
    assert stored.request(go_on=True, goal=stamped(ELSEWHERE)).generator.start_progress
    assert taught.request(go_on=True).generator.start_progress


def test_going_back_to_the_start_leaves_nothing_to_go_on_with():
    stored = StoppedSkill()
    move = stored.planned(MoveHandler, name="it")
    move.end(Mock(ending=Mock(outcome=Outcome.ARRIVED)))
    assert not stored.published[-1].name


def test_a_skill_in_between_leaves_a_job_unfinished(tmp_path):
    stored = StoredJob(tmp_path)
    stored.stopped_in("rest")
    stored.unfinished.note(Skill, StoppedSkill().unfinished.of("it", skill_between(HOME, THERE)))
    assert stored.request(go_on=True).generator.current.name == "rest"
    stored.unfinished.note(Skill, None)
    assert [message.name for message in stored.published[-3:]] == ["job", "it", "job"]


def test_a_job_goes_on_from_the_place_in_its_step(tmp_path):
    stored = StoredJob(tmp_path)
    handler = stored.request([("out", ELSEWHERE)])
    bench = Bench(motion=handler.generator)
    bench.let_pass(0.5)
    bench.run.stop(STOPPED)
    bench.let_pass(1.0)
    handler.end(bench.run)
    stored._situation, place = situation(pose=bench.run.measured), handler.generator.motion.place
    assert stored.request(go_on=True).generator.motion.start_progress == place.rest.nominal.skipped
    assert "cannot go on" not in str(stored.request(go_on=True).warnings)
    stored._situation = situation()
    assert "Step 'out': This run cannot go on" in " ".join(stored.request(go_on=True).warnings)


class Camera(Inputs):
    """Sends poses at 10 Hz, to the topic or to the service."""

    def __init__(self, by_service):
        super().__init__()
        self.now, self._by_service = 0.0, by_service
        self.owner.clock = lambda: self.now

    def send(self, pose):
        self.now += 0.1
        if self._by_service:
            return self.set_goal(pose).result
        self.hear(stamped(pose))
        while self.tasks:
            Call(self.tasks.pop())


@pytest.mark.parametrize("by_service", [False, True])
def test_one_flipped_pose_steers_no_run_and_waits_for_none(by_service):
    camera = Camera(by_service)
    for pose in (THERE, THERE, FLIPPED):
        answer = camera.send(pose)
    assert camera.next_goal() == THERE and not (answer and answer.success)
    with camera.running():
        for pose in (THERE, THERE, THERE, FLIPPED) * 3:
            camera.send(pose)
            assert camera.handler.generator.goal.angle_to(THERE) < 1e-6
        camera.send(FLIPPED)
        assert camera.handler.generator.goal == FLIPPED


def test_a_single_goal_beside_a_stream_is_taken_at_once():
    camera = Camera(by_service=False)
    with camera.running():
        for _ in range(5):
            camera.send(THERE)
        assert camera.set_goal(FLIPPED).result.success


def test_a_stream_that_keeps_jumping_ends_the_run_that_follows_it():
    camera = Camera(by_service=False)
    with camera.running() as steering:
        for pose in (THERE, THERE, FLIPPED, FLIPPED) * 3:
            camera.send(pose)
    assert steering.run._ending.outcome == Outcome.INTERRUPTED
    assert "keeps jumping" in steering.run._ending.reason


def test_it_does_not_end_a_run_that_ignores_it():
    camera = Camera(by_service=False)
    camera.owner.hear = Mock(side_effect=SdsrmError("It is another skill's."))
    with camera.running() as steering:
        for pose in (THERE, THERE, FLIPPED, FLIPPED) * 3:
            camera.send(pose)
    assert not steering.run.is_ending
