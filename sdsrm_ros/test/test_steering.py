"""New goals during a run. The test decides when each search ends."""

from functools import partial
from itertools import permutations
from types import SimpleNamespace

import pytest
from bench import CELL, Bench, Call, Pause
from rig import DOWN, ELSEWHERE, HOME, THERE, Outcome

from sdsrm_core import Job, Pose, SdsrmError, move_to
from sdsrm_core.job import Arrival, MoveStep
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_ros.executor.goals.owner import Goal, Source
from sdsrm_ros.executor.goals.steering import Fate, Steering
from sdsrm_ros.executor.running.supervisor import Ending

TOO_FAR = Pose((0.93, 0.0, 0.5), DOWN)


class Searches:
    """In place of the process. A search ends at the first poll after `finish`."""

    def __init__(self):
        self.begun, self.deaths, self._may_end = [], 0, False

    def begin(self, search):
        self.begun.append(search)
        return True

    def finish(self):
        self._may_end = True

    def poll(self):
        if self.deaths:
            self.deaths -= 1
            raise ChildProcessError
        may_end, self._may_end = self._may_end, False
        return self.begun[-1]() if may_end else None


class Steered(Bench):
    def __init__(self, **options):
        super().__init__(cell=CELL, **options)
        self.searches, self.taken = Searches(), []
        handler = SimpleNamespace(
            goal=Goal(THERE, Source.TAUGHT), arrival=Arrival(), workspace=None
        )
        self.steering = Steering(self.run, handler, self.searches, Pause, self.taken.append)
        self.let_pass(0.1)

    def offer(self, pose, source=Source.SET_GOAL, rotate_approach=False, step=""):
        return Call(self.steering.steer(Goal(pose, source, rotate_approach, step=step)))

    def finish(self, call):
        self.searches.finish()
        return call.resume()


def beside(count):
    return Pose((0.45, -0.02 * count, 0.4), DOWN)


def test_the_run_keeps_its_goal_during_the_search_and_then_ends_at_the_new_one():
    bench = Steered()
    call = bench.offer(ELSEWHERE)
    bench.let_pass(0.05)
    assert (call.resume(), bench.run.generator.goal.distance_to(THERE)) == (
        None,
        pytest.approx(0, abs=1e-6),
    )
    assert bench.finish(call) is Fate.TAKEN
    assert bench.let_pass(4.0).outcome == Outcome.ARRIVED
    assert bench.sent[-1].pose.distance_to(ELSEWHERE) < 1e-9


def test_a_refused_goal_leaves_the_run_as_it_was():
    bench, undisturbed = Steered(), Steered()
    with pytest.raises(SdsrmError, match="out of its reach"):
        bench.finish(bench.offer(TOO_FAR))
    assert bench.let_pass(3.0).outcome == undisturbed.let_pass(3.0).outcome == Outcome.ARRIVED
    assert [(each.pose, each.joints) for each in bench.sent] == [
        (each.pose, each.joints) for each in undisturbed.sent
    ]
    assert not bench.taken


def test_a_run_does_not_end_during_a_search_and_a_search_that_came_too_late_is_repeated():
    bench = Steered(arrival_timeout=0.2)
    call = bench.offer(ELSEWHERE)
    assert bench.let_pass(2.0) is None
    assert bench.finish(call) is None
    assert bench.finish(call) is Fate.TAKEN
    assert bench.let_pass(4.0).outcome == Outcome.ARRIVED
    assert bench.sent[-1].pose.distance_to(ELSEWHERE) < 1e-9


@pytest.mark.parametrize("source", [Source.SET_GOAL, Source.TOPIC])
def test_of_the_goals_that_come_during_a_search_only_the_latest_is_planned(source):
    bench = Steered()
    first, *between, last = [bench.offer(beside(count), source) for count in range(10)]
    assert [call.resume() for call in between] == [Fate.REPLACED] * 8
    assert (bench.finish(first), bench.finish(last)) == (Fate.TAKEN, Fate.TAKEN)
    assert len(bench.searches.begun) == 2
    assert bench.run.generator.goal == beside(9)


def test_a_camera_does_not_crowd_out_set_goal_and_keeps_its_rotate_approach():
    bench = Steered()
    first = bench.offer(beside(1), Source.TOPIC)
    called = bench.offer(beside(2), rotate_approach=True)
    last = bench.offer(beside(3), Source.TOPIC)
    assert [bench.finish(call) for call in (first, called, last)] == [Fate.TAKEN] * 3
    assert bench.taken[-1] == Goal(beside(3), Source.TOPIC, rotate_approach=True)


def test_a_goal_that_comes_back_during_a_search_is_not_taken_for_jitter():
    bench = Steered()
    away, back = bench.offer(ELSEWHERE, Source.TOPIC), bench.offer(THERE, Source.TOPIC)
    bench.finish(away)
    bench.finish(back)
    assert bench.run.generator.goal == THERE


def test_a_camera_that_keeps_giving_an_impossible_goal_lets_the_run_end():
    bench = Steered()
    first, second = bench.offer(TOO_FAR, Source.TOPIC), bench.offer(TOO_FAR, Source.TOPIC)
    with pytest.raises(SdsrmError):
        bench.finish(first)
    assert second.resume() is None
    assert bench.let_pass(3.0).outcome == Outcome.ARRIVED
    assert second.resume() is Fate.TOO_LATE
    assert "out of its reach" in bench.steering.topic_refusal


@pytest.mark.parametrize(("refused", "source"), [*permutations([Source.SET_GOAL, Source.TOPIC])])
def test_a_run_waits_for_a_goal_even_if_one_from_another_source_was_refused(refused, source):
    bench = Steered(arrival_timeout=0.2)
    with pytest.raises(SdsrmError):
        bench.finish(bench.offer(TOO_FAR, refused))
    call = bench.offer(ELSEWHERE, source)
    assert bench.let_pass(2.0) is None
    assert (bench.finish(call), bench.finish(call)) == (None, Fate.TAKEN)
    assert not bench.steering.topic_refusal and not bench.run.awaits_goal


def test_a_search_that_came_too_late_is_not_repeated_for_a_goal_that_was_replaced():
    bench = Steered()
    first, second = bench.offer(ELSEWHERE), bench.offer(beside(1))
    bench.let_pass(0.5)
    assert (bench.finish(first), bench.finish(second)) == (Fate.REPLACED, Fate.TAKEN)
    assert len(bench.searches.begun) == 2


def test_a_stop_does_not_wait_for_a_search():
    bench = Steered()
    call = bench.offer(ELSEWHERE)
    bench.run.stop(Ending(Outcome.CANCELED, "Cancelled."))
    assert bench.let_pass(1.0).outcome == Outcome.CANCELED
    assert call.resume() is Fate.TOO_LATE
    assert bench.offer(ELSEWHERE).result is Fate.TOO_LATE
    assert not bench.taken


def test_a_search_is_tried_again_once_if_its_worker_dies():
    bench = Steered()
    bench.searches.deaths = 1
    assert bench.finish(bench.offer(ELSEWHERE)) is Fate.TAKEN
    bench.searches.deaths = 2
    with pytest.raises(SdsrmError, match="failed twice"):
        bench.offer(THERE)
    assert bench.let_pass(4.0).outcome == Outcome.ARRIVED


def test_goals_that_change_nothing_do_not_put_off_the_arrival_timeout():
    bench = Steered(arrival_timeout=0.3)
    bench.place = lambda pose: Pose(pose.position + 0.005, pose.quaternion)
    for _ in range(40):
        bench.run.awaits_goal = not bench.run.awaits_goal
        if ending := bench.let_pass(0.1):
            break
    assert ending.outcome == Outcome.NOT_REACHED


@pytest.mark.parametrize(
    ("position", "quaternion", "fate"),
    [
        ((0.452, 0.15, 0.4), (1.0, 0.01, 0.0, 0.0), Fate.FILTERED),
        ((0.453, 0.15, 0.4), DOWN, Fate.TAKEN),
        (THERE.position, (1.0, 0.015, 0.0, 0.0), Fate.TAKEN),
    ],
)
def test_the_topics_changes_under_half_of_both_tolerances_are_noise(position, quaternion, fate):
    bench, goal = Steered(), Pose(position, quaternion)
    assert bench.offer(goal, Source.TOPIC).result is fate
    assert len(bench.taken) == (fate is Fate.TAKEN)
    assert bench.offer(goal).result is Fate.TAKEN


class Bouncer(MotionGenerator):
    """A new kind of generator: at the end of a move it asks for a search, which gives another."""

    def __init__(self, goal):
        self._move, self._search = move_to(HOME, THERE, 5.0), partial(move_to, THERE, goal, 5.0)

    done = property(lambda self: self._move.done)
    goal = property(lambda self: self._move.goal)
    duration = planned_path = planned_joints = None

    def step(self, dt, measured=None):
        setpoint = self._move.step(dt, measured)
        if self._move.done and self._search:
            self.pending_search, self._search = self._search, None
        return setpoint

    def adopt(self, found):
        self._move, self.pending_search = found, None
        return True

    def stop(self):
        self._move.stop()


@pytest.mark.parametrize(
    ("goal", "outcome"),
    [(ELSEWHERE, Outcome.ARRIVED), (Pose((2, 0, 0), DOWN), Outcome.NOT_REACHED)],
)
def test_a_generator_may_ask_for_a_search_itself(goal, outcome):
    bench = Steered(motion=Bouncer(goal))
    with pytest.raises(SdsrmError, match="takes no new goal"):
        bench.offer(ELSEWHERE)
    assert bench.let_pass(5.0) is None
    bench.finish(Call(bench.steering.steer(None)))
    assert bench.let_pass(2.0).outcome == outcome
    assert bench.sent[-1].pose == (goal if outcome == Outcome.ARRIVED else THERE)


def test_a_goal_names_a_step_if_and_only_if_a_job_runs():
    with pytest.raises(SdsrmError, match="No job is under way"):
        Steered().offer(ELSEWHERE, step="go")
    bench = Steered(motion=Job([MoveStep("go", THERE), MoveStep("on", HOME)]).start(HOME, None))
    with pytest.raises(SdsrmError, match="Name the step"):
        bench.offer(ELSEWHERE)
    first, other, last = (bench.offer(beside(n), step=s) for n, s in enumerate(["on", "go", "on"]))
    assert [bench.finish(call) for call in (first, other, last)] == [Fate.TAKEN] * 3
    assert bench.run.generator.goals == {"go": beside(1), "on": beside(2)}
