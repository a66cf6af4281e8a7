"""Which run a goal belongs to, on a clock that the test turns."""

import math

import pytest

from sdsrm_core import Pose, SdsrmError
from sdsrm_ros.executor.goals.owner import Goal, GoalOwner, Lifetimes, Source


def at(x):
    return Pose((x, 0.0, 0.3), (1.0, 0.0, 0.0, 0.0))


TAUGHT, SEEN, OTHER = at(0.3), at(0.5), at(0.7)


class Owner(GoalOwner):
    def __init__(self):
        self.now = 100.0
        super().__init__(lambda: self.now)

    def start(self, skill, asked=None, rotate_approach=False):
        own = Goal(TAUGHT, Source.TAUGHT, rotate_approach)
        if asked:
            own = Goal(asked, Source.REQUEST, rotate_approach, self.now)
        goal, self.warnings = self.choose(skill, own, Lifetimes(kept=60.0, topic=3.0))
        self.begin(skill, goal)
        return goal

    def film(self, pose, seconds, period=0.1):
        """Gives what the last message did."""
        for _ in range(round(seconds / period)):
            self.now += period
            goal = self.hear(pose)
        return goal


@pytest.fixture
def owner():
    return Owner()


@pytest.mark.parametrize(("age", "used"), [(59.0, SEEN), (61.0, TAUGHT)])
def test_a_kept_goal_waits_for_its_lifetime(owner, age, used):
    owner.keep(SEEN, False)
    owner.now += age
    assert owner.start("pick").pose == used
    assert bool(owner.warnings) == (used == TAUGHT)


@pytest.mark.parametrize(("age", "used"), [(2.9, SEEN), (3.1, TAUGHT)])
def test_a_goal_from_the_topic_counts_only_while_it_is_fresh(owner, age, used):
    assert owner.hear(SEEN) is None
    owner.now += age
    assert owner.start("pick").pose == used


@pytest.mark.parametrize("send", [lambda it: it.keep(SEEN, False), lambda it: it.hear(SEEN)])
class TestAGoalThatWaits:
    def test_serves_one_run(self, owner, send):
        send(owner)
        assert owner.start("pick").pose == SEEN
        owner.end()
        assert owner.start("pick").pose == TAUGHT

    def test_ends_when_a_recording_starts(self, owner, send):
        send(owner)
        owner.note_recording()
        assert owner.start("pick").pose == TAUGHT
        owner.end()
        owner.now += 2.0
        send(owner)
        assert owner.start("pick").pose == SEEN

    def test_can_be_forgotten(self, owner, send):
        send(owner)
        owner.forget()
        assert owner.start("pick").pose == TAUGHT

    def test_gives_way_to_a_later_request(self, owner, send):
        send(owner)
        owner.now += 0.1
        assert owner.start("pick", OTHER).pose == OTHER


def test_a_goal_that_the_topic_gave_to_a_run_is_not_kept_for_the_next(owner):
    owner.start("pick")
    assert owner.hear(SEEN).pose == SEEN
    owner.end()
    assert owner.start("pick").pose == TAUGHT


@pytest.mark.parametrize(
    ("delay", "skill", "used"), [(0.5, "place", TAUGHT), (1.5, "place", SEEN), (0.5, "pick", SEEN)]
)
def test_a_goal_just_after_a_run_is_for_that_skill_alone(owner, delay, skill, used):
    owner.start("pick")
    owner.end()
    owner.now += delay
    owner.hear(SEEN)
    assert owner.start(skill).pose == used


def test_a_stale_goal_from_the_topic_does_not_hide_a_kept_one(owner):
    owner.keep(OTHER, False)
    owner.film(SEEN, 1.0)
    owner.now += 10.0
    assert owner.start("pick").pose == OTHER


def test_a_goal_from_the_topic_keeps_the_runs_rotate_approach(owner):
    owner.hear(SEEN)
    assert owner.start("pick", rotate_approach=True).rotate_approach
    assert owner.hear(OTHER).rotate_approach
    owner.change(Goal(SEEN, Source.SET_GOAL, rotate_approach=False))
    assert not owner.hear(OTHER).rotate_approach


@pytest.mark.parametrize("period", [0.03, 1.0])
class TestAStreamThatSteeredOneSkill:
    @pytest.fixture(autouse=True)
    def pick(self, owner, period):
        owner.start("pick")
        owner.film(SEEN, 3.0, period)
        owner.end()
        owner.film(SEEN, 10.0, period)

    def test_never_steers_another(self, owner, period):
        assert owner.start("place").pose == TAUGHT
        assert "'pick'" in owner.warnings[0]
        for _ in range(3):
            with pytest.raises(SdsrmError, match="'pick'"):
                owner.film(at(0.51), period, period)

    def test_steers_it_again(self, owner, period):
        assert owner.start("pick").pose == SEEN

    def test_is_free_after_a_jump(self, owner, period):
        owner.film(OTHER, 2 * period, period)
        assert owner.start("place").pose == OTHER

    def test_stays_that_skills_through_an_outlier_and_an_occlusion(self, owner, period):
        owner.film(OTHER, period, period)
        assert owner.start("place").pose == TAUGHT
        for pose, gap in ((SEEN, period), (OTHER, period), (SEEN, 10.0), (SEEN, period)):
            with pytest.raises(SdsrmError, match="'pick'"):
                owner.film(pose, gap, gap)

    def test_is_free_after_a_long_pause(self, owner, period):
        owner.now += 16.0
        owner.hear(SEEN)
        assert owner.start("place").pose == SEEN

    def test_is_free_once_forgotten(self, owner, period):
        owner.forget()
        owner.film(SEEN, period, period)
        assert owner.start("place").pose == SEEN

    def test_can_be_handed_over(self, owner, period):
        owner.start("place", SEEN)
        assert owner.film(SEEN, 2.0, period).pose == SEEN


@pytest.mark.parametrize(
    ("shift", "degrees", "seconds", "is_picks"),
    [
        (0.049, 19.0, 14.9, True),
        (0.051, 0.0, 2.1, False),
        (0.0, 21.0, 2.1, False),
        (0.0, 0.0, 15.1, False),
        (0.2, 0.0, 1.9, True),  # It may be an outlier.
    ],
)
def test_a_stream_ends_with_5_cm_20_degrees_or_15_seconds(owner, shift, degrees, seconds, is_picks):
    owner.start("pick")
    for _ in range(2):
        owner.now += 1.9
        owner.hear(SEEN)
    owner.end()
    owner.now += seconds
    half = math.radians(degrees) / 2
    owner.hear(Pose(at(0.5 + shift).position, (math.cos(half), math.sin(half), 0, 0)))
    assert (owner.start("place").source is Source.TAUGHT) == is_picks


def test_messages_over_two_seconds_apart_are_no_stream(owner):
    owner.start("pick")
    for _ in range(2):
        owner.now += 2.1
        owner.hear(SEEN)
    owner.end()
    owner.now += 2.1
    owner.hear(SEEN)
    assert owner.start("place").pose == SEEN
