import dataclasses

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, SdsrmError, SdsrmWarning, train
from sdsrm_core.demos.smoothing import estimate_noise
from sdsrm_core.skill.comparison import path_distance

DT = 0.005


@pytest.fixture(scope="module")
def arc(record):
    def position(way):
        return [0.3, -0.2, 0.3] + way * [0.1, 0.5, 0] + np.sin(np.pi * way) * [0, 0, 0.15]

    return record(position, lambda way: way * [0, 0.3, 1.0], 4.0, 1000.0, source="arc.csv")


def pick(demo, rows, times=None):
    times = demo.times[rows] if times is None else times
    return Demonstration(times, demo.positions[rows], demo.quaternions[rows], demo.source)


def with_rest(demo, before, after):
    rows = np.clip(np.arange(-before, len(demo.times) + after), 0, len(demo.times) - 1)
    return pick(demo, rows, np.arange(len(rows)) / 1000)


def with_noise(demo, deviation):
    random = np.random.default_rng(0)
    noise = random.normal(0, deviation, (2, *demo.positions.shape))
    turns = Rotation.from_rotvec(5 * noise[1]) * Rotation.from_quat(demo.quaternions)
    return dataclasses.replace(
        demo, positions=demo.positions + noise[0], quaternions=turns.as_quat()
    )


def test_a_messy_recording_gives_the_skill_of_a_clean_one(arc, play):
    random = np.random.default_rng(0)
    resting = with_rest(arc, 3000, 2000)
    rows = np.sort(random.choice(len(resting.times), 900))
    rows = rows[(rows < 3350) | (rows > 3700)]
    rows[100:110] = rows[100:110][::-1]
    messy = pick(resting, rows, 1.7e9 + resting.times[rows])
    lengths = random.choice([-1.01, 0.99], (len(rows), 1))
    with pytest.warns(SdsrmWarning, match="has a jump"):
        skill = train([dataclasses.replace(messy, quaternions=lengths * messy.quaternions)])

    run = play(skill.start(arc.pose(0)), dt=DT)
    assert skill.goal.distance_to(arc.pose(-1)) < 1e-9 and skill.goal.angle_to(arc.pose(-1)) < 1e-9
    assert path_distance(run.positions, arc.positions) < 3e-4
    assert skill.duration == pytest.approx(4.0, abs=0.3)
    notes = " ".join(skill.demonstrations[0].notes)
    for deed in ("out of order", "repeated stamps", "sign flips", "bridged 1", "trimmed 2.9"):
        assert deed in notes


@pytest.mark.parametrize("stride", [1, 10, 100], ids=["1 kHz", "100 Hz", "10 Hz"])
def test_noise_makes_the_motion_neither_crawl_nor_shake(arc, play, stride):
    noisy = with_noise(pick(with_rest(arc, 2000, 2000), slice(None, None, stride)), 1e-3)
    assert estimate_noise(noisy.times, noisy.positions) == pytest.approx(1e-3, rel=0.2)
    assert_neither_crawls_nor_shakes(train([noisy]), arc, play)


def test_nor_does_noise_that_a_sensor_has_filtered(arc, play):
    resting = with_rest(arc, 2000, 2000)
    white = np.random.default_rng(0).normal(0, 1.0, resting.positions.shape)
    noise = lfilter([1.0], [1.0, -0.95], white, axis=0)
    noisy = dataclasses.replace(resting, positions=resting.positions + 5e-4 * noise / noise.std())
    assert_neither_crawls_nor_shakes(train([noisy]), arc, play)


@pytest.mark.parametrize(("source", "logger"), [(100, 1), (33, 1), (33, 10)])
def test_nor_does_a_logger_that_is_faster_than_its_source(arc, play, source, logger):
    resting = with_rest(arc, 2000, 2000)
    rows = np.arange(0, len(resting.times), logger)
    skill = train([pick(resting, rows // source * source, resting.times[rows])])
    assert "repeat the pose" in " ".join(skill.demonstrations[0].notes)
    assert_neither_crawls_nor_shakes(skill, arc, play)


def assert_neither_crawls_nor_shakes(skill, arc, play):
    run = play(skill.start(arc.pose(0)), dt=DT)
    clean = play(train([arc]).start(arc.pose(0)), dt=DT)
    assert not skill.warnings
    assert len(run.positions) < 1.1 * len(clean.positions)
    assert path_distance(run.positions, arc.positions) < 1.5e-3
    for name in ("velocities", "angular_velocities"):
        effort, least = (
            np.linalg.norm(np.diff(getattr(each, name), axis=0), axis=1).sum()
            for each in (run, clean)
        )
        assert effort < 1.25 * least


@pytest.mark.parametrize("row", [0, 1, 200, -2, -1])
def test_a_stray_sample_is_left_out(arc, row):
    demo = pick(arc, slice(None, None, 10))
    positions = demo.positions.copy()
    positions[row] = 0.0
    with pytest.warns(SdsrmWarning, match="arc.csv: has a jump of .* to one stray sample"):
        skill = train([dataclasses.replace(demo, positions=positions)])
    (cleaned,) = skill.demonstrations
    assert len(skill.warnings) == 1 and "dropped 1 stray samples" in cleaned.notes
    assert skill.goal.distance_to(arc.pose(-1)) < 1e-6
    assert cleaned.pose(0).distance_to(arc.pose(0)) < 1e-6
    assert path_distance(cleaned.positions, arc.positions) < 1e-4


@pytest.mark.parametrize(
    "unrest",
    [lambda t: 1e-3 * np.sin(3 * t), lambda t: 3e-4 * t],
    ids=["sway", "drift"],
)
def test_a_hand_that_rests_is_not_quite_still(arc, unrest):
    resting = with_rest(arc, 6000, 6000)
    positions = resting.positions + unrest(resting.times)[:, None] * [0.6, 0.8, 0]
    assert train([dataclasses.replace(resting, positions=positions)]).duration < 4.7


def test_a_slow_last_few_millimetres_are_no_rest(arc):
    resting = with_rest(arc, 0, 4000)
    pressing = np.clip(resting.times - 4.0, 0.0, 3.0)[:, None] * [0, 0, -0.002]
    assert (
        train([dataclasses.replace(resting, positions=resting.positions + pressing)]).duration > 6.5
    )


def test_a_blink_of_motion_before_repeats_is_too_short(arc):
    rows = np.minimum(np.arange(2000, 2200), 2012)
    with pytest.raises(SdsrmError, match=r"arc\.csv: lasts 0\.012 s"):
        train([pick(arc, rows, np.arange(200) / 1000)])


def test_a_pause_in_the_middle_stays(arc, play):
    rows = np.concatenate([np.arange(2000), np.full(2000, 2000), np.arange(2000, 4001)])
    skill = train([pick(arc, rows, np.arange(len(rows)) / 1000)])
    run = play(skill.start(arc.pose(0)), dt=DT)
    near = np.linalg.norm(run.positions - arc.positions[2000], axis=1) < 0.005
    assert near.sum() * DT == pytest.approx(2.0, abs=0.15)


@pytest.mark.parametrize("samples", [2, 3, 5])
@pytest.mark.parametrize("duration", [0.15, 2.0])
def test_a_few_samples_are_enough(samples, duration, play):
    positions = np.linspace([0.3, 0, 0.3], [0.31, 0, 0.3], samples)
    demo = Demonstration(np.linspace(0, duration, samples), positions, [[1, 0, 0, 0]] * samples)
    run = play(train([demo]).start(demo.pose(0)), dt=DT)
    assert path_distance(run.positions, positions) < 1e-4
    assert run.end.distance_to(demo.pose(-1)) < 1e-12


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (lambda way: way * [0.15, 0, 0], "ends far from the other"),
        (lambda way: np.sin(np.pi * way) * [0.35, 0, -0.3], "looks like another task"),
        (lambda way: (way < 0.4) * [0, 0, 0.05], "has a jump of 5. mm"),
        (lambda way: np.sin(48 * np.pi * way) * [0, 0, 0.015], "is too noisy or too fast"),
    ],
)
def test_a_doubtful_demonstration_is_named(reaches, change, doubt):
    way = np.linspace(0, 1, len(reaches[0].times))[:, None]
    positions = reaches[0].positions + change(way)
    odd = dataclasses.replace(reaches[0], positions=positions, source="odd.csv")
    with pytest.warns(SdsrmWarning, match=f"odd.csv: {doubt}") as caught:
        skill = train([*reaches[1:], odd])
    assert [str(warning.message) for warning in caught] == list(skill.warnings)
    assert all(warning.startswith("odd.csv") for warning in skill.warnings)


def test_different_starts_raise_no_doubt(reach_skills):
    assert reach_skills["blend"].warnings == ()


@pytest.mark.parametrize("kind", ["base", "tool"])
def test_frames_are_not_mixed(reaches, kind):
    other = dataclasses.replace(reaches[1], source="b.csv", **{f"{kind}_frame": "world"})
    with pytest.raises(SdsrmError, match=f"mix {kind} frames.*b.csv has 'world'"):
        train([reaches[0], other])
