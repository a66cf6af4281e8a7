import warnings

import numpy as np
import pytest

from sdsrm_core import Pose, SdsrmWarning, Skill, train


@pytest.fixture(scope="module")
def round_a_post(record):
    """Pass a post at (0.45, 0) on one side, at some distance."""

    def round_a_post(distance, source):
        return record(
            lambda way: (
                [0.45, -0.2, 0.2] + way * [0, 0.4, 0] + np.sin(np.pi * way) * [distance, 0, 0]
            ),
            source=source,
        )

    return round_a_post


def trained_quietly(demos, method="blend"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SdsrmWarning)
        return train(demos, method)


def test_unequal_numbers_of_rounds_stay_on_the_circle(record, method):
    def wipe(rounds):
        def position(way):
            angle = 2 * np.pi * rounds * way
            return [0.45, 0, 0.1] + 0.08 * np.hstack([np.cos(angle), np.sin(angle), 0 * way])

        return record(position, duration=2.0 * rounds)

    skill = trained_quietly([wipe(3), wipe(4), wipe(5)], method)
    path = skill.start(skill.demonstrations[0].pose(0)).planned_path(2000)
    assert np.hypot(path[:, 0] - 0.45, path[:, 1]).min() > 0.075
    assert "different numbers of rounds" in skill.warnings[0]
    assert not any("another task" in warning for warning in skill.warnings)


@pytest.mark.parametrize("shift", [[0, 0, 0], [0, -0.06, 0], [0, 0, 0.08]])
def test_both_sides_of_a_post_are_not_averaged(round_a_post, geometry, method, tmp_path, shift):
    demos = [round_a_post(side, f"{side}.csv") for side in (0.1, -0.1, 0.11, -0.11)]
    trained_quietly(demos, method).save(tmp_path / "post.skill")
    motion = Skill.load(tmp_path / "post.skill").start(geometry.moved(demos[0].pose(0), shift))
    path = motion.planned_path(1000)
    assert np.hypot(path[:, 0] - 0.45, path[:, 1]).min() > 0.08


def test_training_names_the_ways_and_the_commoner_one_is_taken(round_a_post):
    demos = [round_a_post(-0.06, "a.csv"), round_a_post(0.2, "b.csv"), round_a_post(0.21, "c.csv")]
    with pytest.warns(SdsrmWarning, match=r"different ways \(a.csv; b.csv and c.csv\)"):
        skill = train(demos)
    assert skill.ways == (("a.csv",), ("b.csv", "c.csv"))
    assert skill.start(demos[0].pose(0)).planned_path()[:, 0].max() == pytest.approx(
        0.655, abs=1e-3
    )


def test_a_restart_keeps_to_its_side_of_the_post(round_a_post, method):
    skill = trained_quietly([round_a_post(0.1, "a"), round_a_post(-0.1, "b")], method)
    for side in (1, -1):
        path = skill.start(Pose([0.45 + 0.071 * side, -0.1, 0.2], [1, 0, 0, 0])).planned_path(500)
        assert (side * (path[:, 0] - 0.45)).max() == pytest.approx(0.1, abs=0.01)


def test_demonstrations_that_only_vary_are_still_averaged(round_a_post):
    skill = train([round_a_post(0.08, "a"), round_a_post(0.12, "b")])
    path = skill.start(skill.demonstrations[0].pose(0)).planned_path(500)
    assert path[:, 0].max() == pytest.approx(0.55, abs=1e-3)
    assert skill.ways == (("a", "b"),) and not skill.warnings


def test_real_skills_stay_near_one_demonstration(real_skill, geometry):
    demos = real_skill.demonstrations
    for demo in demos:
        path = real_skill.start(demo.pose(0)).planned_path(500)
        # Each demonstration is bent onto the mean of the ends, which is an offset too.
        gaps = [
            geometry.furthest(path, each.positions) - each.pose(-1).distance_to(real_skill.goal)
            for each in demos
        ]
        assert min(gaps) < 0.03
