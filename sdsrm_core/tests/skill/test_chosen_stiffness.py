"""A stiffness that was recorded, a range, and a scale while the skill runs."""

import dataclasses
import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, SdsrmError, SdsrmWarning, Skill, move_to, train
from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.manifolds import SPD
from sdsrm_core.skill.options import renewed_settings

START, GOAL = np.array([0.35, -0.15, 0.5]), np.array([0.5, 0.2, 0.3])
DOWN = Rotation.from_rotvec([np.pi, 0, 0])
SAMPLES = Path(__file__).parent / "samples"


def meant(share):
    """It turns by 90 degrees and grows eightfold on the way."""
    axes = Rotation.from_rotvec(np.outer(share, [0, 0, np.pi / 2])).as_matrix()
    return 8.0 ** share[:, None, None] * (
        axes @ np.diag([60.0, 180.0, 110.0]) @ axes.swapaxes(1, 2)
    )


def take(seconds=4.0, pace=1.0, bow=0.0, twist=0.0, stiffness=meant):
    times = np.linspace(0.0, seconds, round(100 * seconds) + 1)
    share = np.sin(np.pi / 2 * (times / seconds) ** pace) ** 2
    arch = np.sin(np.pi * share)
    positions = START + np.outer(share, GOAL - START) + np.outer(bow * arch, [1, 0, 0])
    turns = Rotation.from_rotvec(
        np.outer(0.6 * share, [0, 0, 1]) + np.outer(twist * arch, [1, 0, 0])
    )
    recorded = stiffness and stiffness(share)
    return Demonstration(times, positions, (turns * DOWN).as_quat(), linear_stiffness=recorded)


def unequal_takes():
    return [take(3.0, 0.75), take(4.0), take(6.0, 1.4)]


def varied_takes(size=0.01):
    return [take(bow=side * size, twist=side * 3 * size, stiffness=None) for side in (-1, 0, 1)]


def run(motion, dt=0.01):
    setpoints = [motion.step(dt)]
    while not motion.done:
        setpoints.append(motion.step(dt))
    return setpoints


def share_of(position):
    return (position - START) @ (GOAL - START) / np.sum((GOAL - START) ** 2)


@pytest.mark.parametrize("method", ["blend", "gmr"])
def test_a_recorded_stiffness_is_learned_from_takes_of_unequal_timing(method):
    skill = train(unequal_takes(), method, "recorded")
    setpoints = run(skill.start(skill.demonstrations[1].pose(0)))
    shares = np.array([share_of(each.pose.position) for each in setpoints])
    learned = np.array([each.linear_stiffness for each in setpoints])
    assert SPD(3).distance(learned, meant(shares)).max() < 0.1
    assert_allclose(learned[-1], meant(np.ones(1))[0], atol=1.0)
    assert [skill.min_linear_stiffness, skill.max_linear_stiffness] == pytest.approx(
        [60, 1440], 0.01
    )


def test_the_takes_are_averaged_on_the_manifold_and_a_missing_half_comes_from_variability():
    turn = Rotation.from_rotvec([0, 0, 1.0]).as_matrix()
    pair = np.diag([50.0, 900.0, 100.0]), turn @ np.diag([50.0, 900.0, 400.0]) @ turn.T
    takes = [
        take(twist=t, stiffness=lambda _, k=k: k) for t, k in zip((-0.3, 0.3), pair, strict=True)
    ]
    skill = train(takes, stiffness="recorded")
    halfway = skill.start(takes[0].pose(0)).step(2.0)
    assert SPD(3).distance(halfway.linear_stiffness, SPD(3).mean(pair)) < 0.005
    assert np.linalg.eigvalsh(halfway.angular_stiffness)[0] < 60.0


def test_stiffening_while_the_tool_rests_at_the_end_is_not_trimmed_away():
    moving = take(stiffness=lambda _: 100.0 * np.eye(3))
    rows = np.minimum(np.arange(701), 400)
    growth = np.interp(np.arange(701), [500, 600], [1.0, 8.0])[:, None, None]
    pressing = Demonstration(
        np.arange(701) / 100,
        moving.positions[rows],
        moving.quaternions[rows],
        linear_stiffness=growth * moving.linear_stiffness[rows],
    )
    skill = train([pressing], stiffness="recorded")
    for setpoint in run(skill.start(pressing.pose(0))):
        if setpoint.pose.distance_to(skill.goal) > 0.002:
            assert_allclose(setpoint.linear_stiffness, 100.0 * np.eye(3), atol=3.0)
    assert_allclose(setpoint.linear_stiffness, 800.0 * np.eye(3), atol=1.0)


def test_a_noisy_recorded_stiffness_is_smoothed():
    noise = np.exp(np.random.default_rng(0).normal(0.0, 0.1, (401, 1, 1)))
    skill = train([take(stiffness=lambda share: 0.8 * noise * meant(share))], stiffness="recorded")
    setpoints = run(skill.start(skill.demonstrations[0].pose(0)))
    shares = np.array([share_of(each.pose.position) for each in setpoints])
    errors = SPD(3).distance([each.linear_stiffness for each in setpoints], 0.8 * meant(shares))
    assert errors.mean() < 0.08  # The noise's own is 0.14.


def test_a_stiffness_that_is_not_asked_for_is_named_and_changes_nothing():
    with pytest.warns(SdsrmWarning, match='left out.*stiffness "recorded"'):
        skill = train(unequal_takes())
    plain = train([dataclasses.replace(each, linear_stiffness=None) for each in unequal_takes()])
    for ours, theirs in zip(skill.demonstrations, plain.demonstrations, strict=True):
        assert ours.linear_stiffness is None
        assert_allclose(ours.positions, theirs.positions, atol=1e-12)


@pytest.mark.parametrize(
    ("takes", "settings", "cause"),
    [
        (varied_takes(), {"stiffness": "recorded"}, "has no stiffness, nor has any other"),
        (
            [take(), take(stiffness=None)],
            {"stiffness": "recorded"},
            "demonstration 2: has no linear",
        ),
        (
            varied_takes(),
            {"min_linear_stiffness": 1200.0},
            "1200, above max_linear_stiffness, 1000",
        ),
        (varied_takes(), {"min_angular_stiffness": 0.0}, "min_angular_stiffness is 0"),
    ],
)
def test_what_cannot_be_learned_is_refused(takes, settings, cause):
    with pytest.raises(SdsrmError, match=cause):
        train(takes, **settings)


@pytest.mark.parametrize("method", ["blend", "gmr"])
@pytest.mark.parametrize("size", [0.005, 0.025])
def test_a_range_is_spanned_however_much_the_takes_differ(method, size):
    ends = {"min_linear": 80.0, "max_linear": 400.0, "min_angular": 5.0, "max_angular": 60.0}
    skill = train(varied_takes(size), method, **{f"{k}_stiffness": v for k, v in ends.items()})
    setpoints = run(skill.start(skill.demonstrations[1].pose(0)))
    for half in ("linear", "angular"):
        values = np.linalg.eigvalsh([getattr(each, f"{half}_stiffness") for each in setpoints])
        assert ends[f"min_{half}"] <= values.min() + 1e-9 < 1.1 * ends[f"min_{half}"]
        assert values.max() == pytest.approx(ends[f"max_{half}"])
    assert not skill.warnings


@pytest.mark.parametrize(
    ("takes", "settings", "news"),
    [
        (varied_takes(0.001), {}, "agree within a hand's tremor"),
        (varied_takes()[:1], {}, "agree within a hand's tremor"),
        (varied_takes(), {"stiffness": "constant"}, "min_linear_stiffness does not apply"),
        (
            [take(stiffness=lambda _: 995.0 * np.eye(3))],
            {"stiffness": "recorded"},
            "No range applies",
        ),
    ],
)
def test_a_minimum_that_is_not_reached_is_named(takes, settings, news):
    with pytest.warns(SdsrmWarning, match=news):
        skill = train(takes, min_linear_stiffness=80.0, **settings)
    assert skill.min_linear_stiffness > 990.0


def version_of(path):
    return json.loads(np.load(path)["manifest"].tobytes())["version"]


def test_a_skill_file_keeps_it_all_and_is_of_version_2_only_if_it_must(tmp_path):
    skill = train(unequal_takes(), "gmr", "recorded", max_angular_stiffness=40.0)
    skill.save(tmp_path / "a.skill")
    loaded, start = Skill.load(tmp_path / "a.skill"), skill.demonstrations[0].pose(0)
    assert (loaded.settings, version_of(tmp_path / "a.skill")) == (skill.settings, 2)
    assert_allclose(loaded.start(start).step(1.5)[2], skill.start(start).step(1.5)[2])
    for minimum, version in ((None, 1), (80.0, 2)):
        train(varied_takes(), min_linear_stiffness=minimum).save(tmp_path / "b.skill")
        assert version_of(tmp_path / "b.skill") == version


def test_a_stored_stiffness_of_version_2_opens():
    skill = Skill.load(SAMPLES / "version-2-stiffness.skill")
    assert (skill.stiffness, skill.settings["min_angular_stiffness"]) == ("recorded", 20.0)
    last = run(skill.start(skill.demonstrations[0].pose(0)))[-1]
    assert_allclose(last.linear_stiffness, meant(np.ones(1))[0], atol=1.0)


def test_a_new_training_keeps_the_settings_that_it_is_not_given():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        earlier = train(varied_takes(), "gmr", max_linear_stiffness=200, min_linear_stiffness=90)
    settings, news = renewed_settings(earlier.settings, {"min_linear_stiffness": 50.0})
    assert settings == earlier.settings | {"min_linear_stiffness": 50.0}
    assert "method gmr, max_linear_stiffness 200." in news
    assert renewed_settings({}, {}) == (train(varied_takes()).settings, "")
    with pytest.raises(SdsrmError, match=r"above max_linear_stiffness, 60.*Kept.*reset"):
        renewed_settings(earlier.settings, {"max_linear_stiffness": 60.0})


def move(**stiffness):
    turned = (Rotation.from_rotvec([0, 0, 2.0]) * DOWN).as_quat()
    return move_to(Pose(START, DOWN.as_quat()), Pose(GOAL, turned), **stiffness)


def test_a_scale_before_the_first_step_holds_from_it_and_leaves_the_path_alone():
    soft, stiff = move(), move()
    soft.set_stiffness_scale(0.25)
    for ours, theirs in zip(run(soft), run(stiff), strict=True):
        assert ours.pose == theirs.pose
        assert_allclose([ours[2], ours[3]], [0.25 * theirs[2], 0.25 * theirs[3]])


def test_a_scale_in_a_run_keeps_the_controllers_limit_on_stiffening():
    motion, matrices = move(linear_stiffness=2000.0, angular_stiffness=200.0), []
    for scale in (1.0, 0.05, 1.0):
        motion.set_stiffness_scale(scale)
        matrices += [motion.step(0.001)[2:4] for _ in range(1000)]
        assert_allclose(matrices[-1][0], scale * 2000.0 * np.eye(3))
    linear, angular = np.linalg.norm(np.diff(matrices, axis=0), axis=(2, 3)).max(axis=0) / 0.001
    assert linear <= ControlParameters.max_linear_stiffness_rate
    assert angular <= ControlParameters.max_angular_stiffness_rate


@pytest.mark.parametrize("scale", [1.0, 0.3, 0.02, 1e-4])
@pytest.mark.parametrize("holds", ["position", "orientation"])
def test_a_held_arm_is_waited_for_at_any_scale(scale, holds):
    motion = move()
    motion.set_stiffness_scale(scale)
    start = setpoint = motion.step(0.01)
    for _ in range(1200):
        place, turn = (start, setpoint) if holds == "position" else (setpoint, start)
        arm = Pose(place.pose.position, turn.pose.quaternion)
        setpoint = motion.step(0.01, arm)
        assert setpoint.pose.distance_to(arm) < 0.75 * ControlParameters.max_command_distance
        assert setpoint.pose.angle_to(arm) < 0.75 * ControlParameters.max_command_angle
    assert motion.waiting
    assert setpoint.progress < 0.6


@pytest.mark.parametrize("scale", [0.0, -0.5, 1.01, 50, np.nan, "half", None])
def test_a_scale_out_of_range_changes_nothing(scale):
    motion = move()
    with pytest.raises(SdsrmError, match="The stiffness scale is"):
        motion.set_stiffness_scale(scale)
    assert_allclose(motion.step(0.5).linear_stiffness, 1000.0 * np.eye(3))


def test_a_take_in_another_unit_is_named():
    takes = unequal_takes()
    assert not train(takes, stiffness="recorded").warnings
    takes[1] = take(stiffness=lambda share: meant(share) / 100.0)
    with pytest.warns(SdsrmWarning, match=r"on average 2\.\d+ N/m in demonstration 2, and"):
        train(takes, stiffness="recorded")
