import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from spaces import DT, METHODS, SPACES, points_at, taught

from sdsrm_core import SdsrmError, System, learn
from sdsrm_core.manifolds import Euclidean

SAMPLES = Path(__file__).parent / "samples"
LINE = np.linspace([1.0, 1.0], [0.0, 0.0], 10)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SPACES)
def test_a_saved_system_makes_the_same_motions(tmp_path, name, method):
    manifold, goal, demos = taught(name)
    system = learn(manifold, demos, DT, method, components=7 if method == "gmr" else None)
    for step in np.eye(3)[:2]:
        system = system.with_goal(points_at(manifold, goal, 0.4 * step))
    system.save(tmp_path / "a.system")
    loaded = System.load(
        tmp_path / "a.system", manifold if name in ("subclass", "nested") else None
    )
    for start in (demos[0][0], demos[1][50]):
        assert_allclose(loaded.rollout(start, DT, 99), system.rollout(start, DT, 99), atol=1e-7)


def test_a_file_of_version_1_opens():
    system = System.load(SAMPLES / "version-1.system")
    assert_allclose(system.goal, [0.0, 0.0, 0.0, 0.0, 1.0], atol=1e-12)
    assert_allclose(system.rollout([1.0, 0.0, 0.0, 0.0, 1.0], 0.5, 2)[1, 0], 0.5, atol=1e-3)


def test_a_manifold_of_ones_own_is_asked_for(tmp_path):
    manifold, _, demos = taught("nested")
    learn(manifold, demos, DT).save(tmp_path / "a.system")
    with pytest.raises(SdsrmError, match=r"System.load\(path, manifold\)"):
        System.load(tmp_path / "a.system")
    with pytest.raises(SdsrmError, match="another manifold"):
        System.load(tmp_path / "a.system", Euclidean(2))


@pytest.mark.parametrize(
    ("fields", "arrays", "cause"),
    [
        ({"version": 2}, {}, "newer than this release"),
        ({"format": "sdsrm-skill"}, {}, "is not a system file"),
        ({"manifold": ["Torus", 2]}, {}, "damaged"),
        ({"demonstrations": 2}, {}, "demonstration_1' is missing"),
        ({"dt": "slow"}, {}, "damaged"),
        ({}, {"basis": np.eye(3)}, "damaged"),
        ({}, {"goal": np.array([np.nan, 0.0])}, "damaged"),
        ({}, {"goal": np.array([print], dtype=object)}, "pickle"),
    ],
)
def test_a_changed_file_is_refused(tmp_path, fields, arrays, cause):
    path = tmp_path / "a.npz"
    learn(Euclidean(2), [LINE], DT).save(path)
    members = dict(np.load(path))
    text = json.dumps(json.loads(members["manifest"].tobytes()) | fields).encode()
    np.savez(path, **members | arrays | {"manifest": np.frombuffer(text, np.uint8)})
    with pytest.raises(SdsrmError, match=cause):
        System.load(path)


@pytest.mark.parametrize("name", SPACES)
def test_a_plot_has_the_demonstrations_the_rollouts_and_the_field(tmp_path, name):
    manifold, _, demos = taught(name)
    figure = learn(manifold, demos, DT).plot(tmp_path / "a.png", starts=[demos[0][40]])
    (axes,) = figure.axes
    colours = [line.get_color() for line in axes.lines]
    assert (colours.count("#ee7733"), colours.count("#0077bb")) == (3, 4)
    (arrows,) = axes.collections
    assert np.mean(np.hypot(arrows.U, arrows.V) > 0.99) > 0.9
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_plot_refuses_a_name_that_is_no_pictures(tmp_path):
    with pytest.raises(SdsrmError, match="no kind of picture"):
        learn(Euclidean(1), [LINE[:, :1]], DT).plot(tmp_path / "a.skill")


def test_the_legend_does_not_cover_the_plot(tmp_path):
    figure = learn(Euclidean(2), [LINE[:, :2]], DT).plot(tmp_path / "a.png")
    (axes,) = figure.axes
    assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())
