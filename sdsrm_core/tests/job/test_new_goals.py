"""The limit on a goal before the hand acts, and searches that overlap."""

import numpy as np
import pytest
from pick_and_place import Bench, moved

from sdsrm_core import Job, SdsrmError

NUDGES = [{"shift": (0, 0.009, 0)}, {"turn": (0, 0, 0.09)}, {"turn": (0.09, 0, 0)}]


def near(bench, step, distance):
    goal = bench.into(step).run.goals[step]
    return bench.until(lambda: bench.pose.distance_to(goal) < distance)


@pytest.mark.parametrize("has_robot", [False, True])
@pytest.mark.parametrize("nudge", NUDGES, ids=str)
def test_small_changes_on_the_final_approach_do_not_add_up(job, arm, has_robot, nudge):
    bench = near(Bench(job, **(arm if has_robot else {})), "pick", 0.01)
    once = moved(job.goals["pick"], **nudge)
    assert bench.run.set_goal("pick", once)
    for _ in range(3):
        with pytest.raises(SdsrmError, match="too near its goal"):
            bench.until(seconds=0.035).run.set_goal("pick", moved(once, **nudge))
    grasped = bench.into("grasp").pose
    assert grasped.distance_to(once) < 1e-6 and grasped.angle_to(once) < 1e-6


def test_each_final_approach_counts_from_its_own_goal(job):
    bench = Bench(job)
    for step in ("pick", "place"):
        near(bench, step, 0.02).run.set_goal(step, moved(job.goals[step], (0.009, 0, 0)))
    assert bench.until().run.fault is None


def test_the_limit_begins_ten_centimetres_and_the_time_to_react_before_the_goal(job):
    def is_refused(distance, speed):
        bench = near(Bench(job, speed=speed), "pick", distance)
        try:
            bench.run.request_goal("pick", moved(job.goals["pick"], (0.05, 0, 0)))
        except SdsrmError:
            return True
        return False

    assert is_refused(0.1, 0.2) and not is_refused(0.15, 0.2)
    assert is_refused(0.15, 1.0)


def test_a_step_after_which_the_hand_does_not_act_takes_any_goal(job):
    bench, goal = (
        near(Bench(job), "leave", 0.02),
        moved(job.goals["leave"], (0.05, 0, 0), (0, 0, 1)),
    )
    assert bench.run.set_goal("leave", goal)
    assert bench.until().pose.distance_to(goal) < 1e-6 and bench.pose.angle_to(goal) < 1e-6


@pytest.mark.parametrize(("distance", "is_taken"), [(0.11, True), (0.09, False)])
def test_a_large_change_is_not_adopted_on_the_final_approach(job, distance, is_taken):
    bench, goal = Bench(job).until(seconds=0.1), moved(job.goals["pick"], (0, 0.15, 0))
    search = bench.run.request_goal("pick", goal)
    assert near(bench, "pick", distance).run.adopt(search()) == is_taken
    bench.run.forget_search()
    assert bench.into("grasp").pose.distance_to(goal if is_taken else job.goals["pick"]) < 1e-6


@pytest.mark.parametrize("second", ["request", "taken", "refused", "refused for the same step"])
def test_the_hand_waits_for_its_search_whatever_comes_meanwhile(job, second):
    bench = Bench(job).until(seconds=0.1)
    run, place = bench.run, moved(job.goals["place"], (0.05, 0, 0))
    run.request_goal("pick", moved(job.goals["pick"], (0.05, 0, 0)))
    if second == "request":
        run.request_goal("place", place)
    elif second == "taken":
        run.set_goal("place", place)
    else:
        with pytest.raises(SdsrmError):
            run.set_goal("place" if second == "refused" else "pick", moved(place, (5, 0, 0)))
    assert not bench.until(seconds=4.0).hand.commands
    run.forget_search()
    assert bench.until(seconds=1.0).hand.commands == ["grasp"]


def test_asking_for_the_goal_in_use_ends_the_wait(job):
    bench = Bench(job)
    bench.run.request_goal("pick", moved(job.goals["pick"], (0.05, 0, 0)))
    bench.run.request_goal("pick", job.goals["pick"])
    assert bench.until().run.done


@pytest.mark.parametrize("has_robot", [False, True])
@pytest.mark.parametrize("during", ["pick", "place"])
def test_a_turned_goal_turns_the_approach_and_the_next_departure(job, arm, has_robot, during):
    goal, options = moved(job.goals["place"], turn=(0, -0.4, 0)), arm if has_robot else {}

    def ends(bench):
        approach = near(bench, "place", 0.03).pose.position - goal.position
        bench.into("leave").until(lambda: bench.pose.distance_to(goal) > 0.03)
        assert bench.places["release"].angle_to(goal) < 1e-6
        return np.array([approach, bench.pose.position - goal.position])

    changed = Bench(job, **options).into(during, 0.1)
    changed.run.set_goal("place", goal)
    assert ends(changed) == pytest.approx(
        ends(Bench(job, goals={"place": goal}, **options)), abs=2e-3
    )


def test_a_job_that_has_ended_takes_no_goal(job):
    bench, goal = Bench(job), moved(job.goals["place"], (0.05, 0, 0))
    found = bench.run.request_goal("place", goal)()
    bench.run.stop()
    assert not bench.run.adopt(found)
    with pytest.raises(SdsrmError, match="has ended"):
        bench.run.set_goal("place", goal)


def test_the_answer_says_when_a_goal_was_taken_for_noise(job):
    run, random = Bench(Job(job.steps[:1])).run, np.random.default_rng(0)
    for _ in range(12):
        goal = moved(job.goals["pick"], random.normal(scale=0.001, size=3))
        answer = run.set_goal("pick", goal)
        assert answer == (run.goals["pick"] == goal)
    assert not answer
