"""Slowing, pausing, and going on after a stop."""

from dataclasses import replace

import numpy as np
import pytest
from random_tasks import WIDE, moved_at_random, random_task

from sdsrm_core import Limits, Pose, SdsrmError, Skill, move_to, train

DT = 0.01


@pytest.fixture(scope="module")
def wipe(record):
    def laps(way):
        angle = 10 * np.pi * way
        return [0.45, 0, 0.3] + 0.08 * np.hstack([np.cos(angle), np.sin(angle), 0 * way])

    return train([record(laps, duration=10.0)])


def laps_of(run):
    x, y, _ = run.positions.T
    return np.ptp(np.unwrap(np.arctan2(y, x - 0.45))) / (2 * np.pi)


def stopped(motion, play, seconds):
    run = play(motion, seconds, DT)
    motion.stop()
    return play(motion, dt=DT, before=run)


def test_a_wipe_that_is_paused_in_its_last_lap_makes_five(wipe, play):
    motion = wipe.start(wipe.demonstrations[0].pose(0))
    run = play(motion, 7.2, DT)
    motion.set_speed_scale(0.0)
    run = play(motion, 3.0, DT, before=run)
    assert 4 < laps_of(run) < 4.9 and not run.velocities[-100:].round(9).any() and not motion.done
    motion.set_speed_scale(1.0)
    assert laps_of(play(motion, dt=DT, before=run)) == pytest.approx(5, abs=0.01)


def test_a_wipe_that_goes_on_from_its_place_makes_five_laps(wipe, play):
    motion = wipe.start(wipe.demonstrations[0].pose(0))
    run = stopped(motion, play, 7.2)
    assert 4 < laps_of(run) < 4.9
    run = play(wipe.start(run.end, resume=motion.place), dt=DT, before=run)
    assert laps_of(run) == pytest.approx(5, abs=0.01)


@pytest.mark.parametrize("seconds", [0.7, 2.2, 3.8])
def test_going_on_keeps_the_goal_and_both_ends(insertion, geometry, play, seconds):
    start = geometry.moved(insertion.demonstrations[0].pose(0), [0.12, 0, 0])
    motion = insertion.start(start)
    motion.set_goal(goal := geometry.moved(insertion.goal, [0, 0.1, 0], [0.3, 0, 0]), True)
    whole, run = motion.planned_path(2000), stopped(motion, play, seconds)
    run = play(insertion.start(run.end, resume=motion.place), dt=DT, before=run)
    assert run.end.distance_to(goal) == 0
    assert geometry.bending(run.positions, whole, 0.05) < 1e-3
    assert geometry.bending(run.positions[::-1], whole[::-1], 0.1) < 1e-3
    assert geometry.length(run.positions) == pytest.approx(geometry.length(whole), abs=0.02)


@pytest.mark.parametrize("change", ["tool", "goal", "skill", "stiffness"])
def test_a_place_does_not_count_for_another_situation(insertion, slide, geometry, play, change):
    motion = insertion.start(insertion.demonstrations[0].pose(0))
    start, skill, goal = stopped(motion, play, 3.8).end, insertion, insertion.goal
    if change == "tool":
        start = geometry.moved(start, [0.1, 0, 0])
    elif change == "goal":
        goal = geometry.moved(goal, [0.1, 0, 0])
    elif change == "skill":
        skill = slide
    else:
        options = replace(insertion._contents.options, max_linear_stiffness=300)
        skill = Skill(insertion._contents._replace(options=options))
        start = geometry.moved(start, [0, 0, 0.005])
    told, plain = skill.start(start, goal, resume=motion.place), skill.start(start, goal)
    assert told.start_progress == plain.start_progress
    assert "cannot go on from where" in told.warnings[0] and not plain.warnings
    assert not skill.start(start, resume=told.place).warnings


@pytest.mark.parametrize("speed", [1, 50], ids=["as taught", "held back by the limits"])
def test_half_the_scale_takes_twice_the_time(insertion, play, speed):
    motion = insertion.start(insertion.demonstrations[0].pose(0), speed=speed)
    motion.set_speed_scale(0.5)
    assert len(play(motion, dt=DT).positions) * DT == pytest.approx(2 * motion.duration, rel=0.15)


@pytest.mark.parametrize("scale", [-0.1, 1.01, np.nan, np.inf, "half", None])
def test_a_scale_outside_0_to_1_is_refused_and_changes_nothing(wipe, scale):
    motion = wipe.start(wipe.goal)
    motion.set_speed_scale(0.25)
    with pytest.raises(SdsrmError, match="speed scale"):
        motion.set_speed_scale(scale)
    assert motion.speed_scale == 0.25


def test_a_paused_move_takes_a_new_goal_but_does_not_go_there(play):
    start, goal, other = (Pose([0.4, y, 0.3], [1, 0, 0, 0]) for y in (0.0, 0.2, -0.2))
    motion = move_to(start, goal)
    play(motion, 1.0, DT)
    motion.set_speed_scale(0)
    paused = play(motion, 1.0, DT).end
    motion.set_goal(other)
    assert play(motion, 2.0, DT).end.distance_to(paused) < 1e-6
    motion.set_speed_scale(1)
    assert play(motion, dt=DT).end.distance_to(other) == 0


def test_a_paused_motion_can_be_stopped(wipe, play):
    motion = wipe.start(wipe.demonstrations[0].pose(0))
    motion.set_speed_scale(0)
    assert stopped(motion, play, 1.0).progress[-1] == 0


def pause_errors(seed, play, max_seconds):
    """Of a paused run: how far it is from an unpaused path and end, and its share of a limit."""
    random = np.random.default_rng(seed)
    skill, speed = random_task(random).skill, random.uniform(1, 6)
    ends = [moved_at_random(end, random) for end in (skill.demonstrations[0].pose(0), skill.goal)]
    free, motion = (skill.start(*ends, speed, workspace=WIDE) for _ in range(2))
    unpaused = play(free, dt=DT)
    run = play(motion, random.uniform(DT, motion.duration), DT)
    motion.set_speed_scale(0)
    run = play(motion, random.uniform(DT, max_seconds), DT, before=run)
    motion.set_speed_scale(1)
    run, limits = play(motion, dt=DT, before=run), Limits()
    dense = skill.start(*ends, speed, workspace=WIDE).plan.path
    path = dense.sample(dense.end * (1 - (1 - run.progress) / (1 - dense.nominal.skipped)))
    peaks = [
        np.linalg.norm(values, axis=1).max() / limit
        for values, limit in (
            (run.velocities, limits.linear_speed),
            (np.diff(run.velocities, axis=0) / DT, limits.linear_acceleration),
            (run.angular_velocities, limits.angular_speed),
            (np.diff(run.angular_velocities, axis=0) / DT, limits.angular_acceleration),
        )
    ]
    miss = max(run.end.distance_to(unpaused.end), run.end.angle_to(unpaused.end))
    return np.linalg.norm(run.positions - path[:, :3], axis=1).max(), miss, max(peaks)


@pytest.mark.parametrize("seed", range(8))
def test_a_pause_at_any_moment_changes_nothing_but_the_time(play, seed):
    off_path, off_end, limit_share = pause_errors(seed, play, max_seconds=10.0)
    assert off_path < 1e-3 and off_end < 1e-9 and limit_share < 1 + 1e-6
