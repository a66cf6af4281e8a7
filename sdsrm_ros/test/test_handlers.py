"""What each kind of request answers, and how a job goes on. There is no graph."""

import math
import os
from types import SimpleNamespace

import numpy as np
import pytest
from bench import CELL, Bench, Stored, situation
from rig import DOWN, ELSEWHERE, HOME, THERE, Outcome, skill_between
from test_job_stream import FarHand

from sdsrm_core import Job, Pose, SdsrmError
from sdsrm_core.job import MoveStep, Release, SkillStep, Wait
from sdsrm_msgs.msg import HandState, StepGoal
from sdsrm_msgs.srv import PlanJob, PlanSkill
from sdsrm_ros.conversions import read_pose, stamped
from sdsrm_ros.executor.requests.job import JobHandler
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler
from sdsrm_ros.executor.running.supervisor import Ending

STOPPED = Ending(Outcome.CANCELED, "Cancelled.")
JOB = Job([SkillStep("out", skill_between(HOME, THERE)), Wait("rest", 0.2), MoveStep("back", HOME)])


def test_a_skills_result_gives_the_errors_the_goal_and_where_it_came_from():
    handler = Stored(situation()).planned(SkillHandler, name="there", goal=stamped(ELSEWHERE))
    bench = Bench(motion=handler.generator)
    bench.let_pass(0.3)
    feedback = handler.feedback(bench.run)
    assert 0.0 < feedback.progress < 1.0 and not feedback.waiting
    assert feedback.orientation_error == bench.run.measured.angle_to(ELSEWHERE) > 0.1
    while not handler.generator.done:
        bench.let_pass(0.005)
    bench.place = lambda pose: Pose(pose.position + np.array([0.003, 0, 0]), (0.997, 0.08, 0, 0))
    bench.let_pass(3.0)
    result = handler.result(bench.run)
    assert (result.success, result.goal_source, result.start_progress) == (True, "request", 0.0)
    assert result.position_error == pytest.approx(0.003)
    assert result.message == (
        "Arrived. The tool is 3.0 mm and 2.3 degrees from the goal. "
        "The goal is (0.420, 0.020, 0.420), from the request."
    )
    assert "not planned" not in str(handler.warnings)


def test_a_request_without_a_run_has_no_errors_to_give():
    result = SkillHandler(Stored(situation()), None).result_of(Ending(Outcome.REJECTED, "No."))
    assert not result.success and math.isnan(result.position_error + result.orientation_error)


def test_a_preview_gives_the_path_its_joints_and_where_it_resumes():
    midway = skill_between(HOME, THERE).demonstrations[0].pose(40)
    for here, resumes in ((situation(cell=CELL), False), (situation(pose=midway), True)):
        handler = Stored(here).planned(SkillHandler, name="there")
        handler.preview(response := PlanSkill.Response())
        assert response.success and response.duration == handler.generator.duration
        assert read_pose(response.path.poses[-1].pose).distance_to(THERE) < 1e-6
        assert (len(response.path.poses), len(response.joints)) == (100, 0 if resumes else 700)
        assert ("The start is at" in response.message) == resumes and not handler.keep_following


def test_a_kept_goal_is_used_and_named_in_its_refusal():
    stored = Stored(situation())
    stored.owner.keep(ELSEWHERE, False)
    assert stored.planned(SkillHandler, name="there").generator.goal == ELSEWHERE
    stored.owner.keep(far := Pose((2.0, 0.0, 0.3), DOWN), False)
    with pytest.raises(SdsrmError, match=r"out of reach.*set_goal has kept"):
        stored.planned(SkillHandler, name="there")
    with pytest.raises(SdsrmError, match=r"base frame\.$"):
        stored.planned(SkillHandler, name="there", goal=stamped(far))


def test_a_move_goes_to_a_goal_or_to_the_start_of_what_was_trained():
    here = situation(pose=THERE)
    for trained in (None, JOB):
        goal = Stored(here, trained).planned(MoveHandler, name="it").generator.goal
        assert goal.distance_to(HOME) < 0.002
    for request in ({}, {"name": "it", "goal": stamped(HOME)}):
        with pytest.raises(SdsrmError, match="Give either"):
            Stored(here).planned(MoveHandler, **request)
    with pytest.raises(SdsrmError, match="never moves"):
        Stored(here, Job([Wait("rest", 1.0)])).planned(MoveHandler, name="it")


class StoredJob(Stored):
    def __init__(self, folder, job=JOB):
        super().__init__(situation(), job)
        self.job = job
        (file := folder / "job.job.yaml").touch()
        self.library.job_path, self.library.load_job = lambda _: file, lambda _: self.job

    def request(self, goals=(), name="job", **fields):
        goals = [StepGoal(step=step, goal=stamped(goal)) for step, goal in goals]
        return self.planned(JobHandler, name=name, goals=goals, **fields)

    def stopped_in(self, step, *arguments, **fields):
        handler = self.request(*arguments, **fields)
        bench = Bench(motion=handler.generator)
        while handler.generator.current.name != step:
            assert bench.let_pass(0.02) is None
        bench.run.stop(STOPPED)
        bench.let_pass(1.0)
        handler.end(bench.run)
        return handler, bench.run


def test_a_stopped_job_names_its_step_and_goes_on_no_faster_with_the_goals_that_it_had(tmp_path):
    stored = StoredJob(tmp_path)
    handler, run = stored.stopped_in("rest", [("back", ELSEWHERE)], speed=0.5)
    feedback, result = handler.feedback(run), handler.result(run)
    assert (feedback.step, feedback.step_number, feedback.step_count) == ("rest", 2, 3)
    assert result.message == "The job ended in 'rest'. Cancelled."
    assert [goal.step for goal in result.goals] == ["out", "back"]
    assert (stored.published[-1].step, stored.published[-1].goals) == ("rest", result.goals)

    later = stored.request(go_on=True)
    assert (later.generator.current.name, later.generator.goals["back"]) == ("rest", ELSEWHERE)
    slow = stored.request([("back", ELSEWHERE)], from_step="rest", speed=0.5)
    assert later.generator.duration == slow.generator.duration
    assert stored.request([("back", THERE)], go_on=True).generator.goals["back"] == THERE
    assert stored.request(go_on=True, from_step="back").generator.current.name == "back"
    later.preview(response := PlanJob.Response())
    assert response.message.endswith("s: rest, back.") and len(response.goals) == 1

    bench = Bench(motion=later.generator)
    assert bench.let_pass(9.0).outcome == Outcome.ARRIVED
    later.end(bench.run)
    assert later.result(bench.run).message == "The job is done." and not stored.published[-1].name
    with pytest.raises(SdsrmError, match="nothing to go on with"):
        stored.request(go_on=True)


def test_only_the_goals_that_are_still_ahead_expire(tmp_path):
    stored = StoredJob(tmp_path)
    stored.stopped_in("rest", [("out", ELSEWHERE), ("back", THERE)])
    stored.now += 59.0
    stored.request(go_on=True)
    stored.now += 2.0
    with pytest.raises(SdsrmError, match=r"61 s ago.*the goal of 'back' again"):
        stored.request(go_on=True)
    assert stored.request([("back", THERE)], go_on=True).generator.goals["out"] == ELSEWHERE


def test_another_job_or_one_that_was_trained_again_does_not_go_on(tmp_path):
    stored = StoredJob(tmp_path)
    stored.unfinished.check_files()
    stored.stopped_in("rest")
    with pytest.raises(SdsrmError, match="nothing to go on with"):
        stored.request(name="other", go_on=True)
    stored.unfinished.check_files()
    assert stored.published[-1].name == "job"
    stored.job = Job([MoveStep("out", ELSEWHERE), *JOB.steps[1:]])
    os.utime(tmp_path / "job.job.yaml", (1, 1))
    stored.unfinished.check_files()
    assert not stored.published[-1].name
    with pytest.raises(SdsrmError, match="nothing to go on with"):
        stored.request(go_on=True)


def test_a_job_refuses_what_would_surprise(tmp_path):
    stored = StoredJob(tmp_path)
    with pytest.raises(SdsrmError, match="Step 'out': It has two goals"):
        stored.request([("out", THERE), ("out", ELSEWHERE)])
    assert not stored.request().warnings
    stored.owner.keep(ELSEWHERE, False)
    assert "go by step" in stored.request().warnings[0]
    stored.payload.is_in_hand = lambda _: True
    with pytest.raises(SdsrmError, match="still holds an object"):
        stored.request()
    with pytest.raises(SdsrmError, match=r"Step 'out': .*lower max_linear_stiffness"):
        Stored(situation(max_linear_stiffness=300.0), JOB).planned(JobHandler, name="job")


@pytest.mark.parametrize("trouble", ["", "no server", "silent", "busy for a moment"])
def test_a_job_with_the_hand_waits_for_it(tmp_path, trouble):
    stored, far = StoredJob(tmp_path, Job([Release("open")])), FarHand()
    far.latest.busy = trouble == "busy for a moment"
    far.server_is_ready = lambda: trouble != "no server"

    async def fresh(node, timeout):
        return None if trouble == "silent" else far.latest

    async def until(condition, timeout):
        if far.latest.busy and not condition():
            far.latest = HandState()
        return bool(condition())

    far.fresh, stored.node = fresh, SimpleNamespace(until=until)
    stored.hand = stored.hand_commands = far
    if trouble in ("no server", "silent"):
        with pytest.raises(SdsrmError, match="does not answer"):
            stored.request()
    else:
        assert stored.request().generator.current.name == "open"
