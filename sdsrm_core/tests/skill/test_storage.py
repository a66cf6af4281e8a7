import contextlib
import io
import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from sdsrm_core import Pose, SdsrmError, Skill

SAMPLES = Path(__file__).parent / "samples"
SAMPLE = SAMPLES / "version-1-blend.skill"


def rewritten(folder, change):
    members = dict(np.load(SAMPLE))
    manifest = json.loads(members["manifest"].tobytes())
    change(manifest, members)
    members["manifest"] = np.frombuffer(json.dumps(manifest).encode(), np.uint8)
    buffer = io.BytesIO()
    np.savez(buffer, **members)
    (folder / "changed.skill").write_bytes(buffer.getvalue())
    return folder / "changed.skill"


@pytest.mark.parametrize("method", ["blend", "gmr"])
def test_a_loaded_skill_moves_exactly_as_the_saved_one(reach_skills, play, tmp_path, method):
    saved = reach_skills[method]
    saved.save(tmp_path / "reach.skill")
    loaded = Skill.load(tmp_path / "reach.skill")
    start = Pose([0.4, -0.1, 0.5], [1, 0, 0, 0])
    before, after = (play(skill.start(start), dt=0.02) for skill in (saved, loaded))
    assert_allclose(after.positions, before.positions, atol=1e-12)
    assert_allclose(after.linear_stiffness, before.linear_stiffness, atol=1e-9)
    assert loaded.demonstrations[1].notes == saved.demonstrations[1].notes
    assert [path.name for path in tmp_path.iterdir()] == ["reach.skill"]


@pytest.mark.parametrize("method", ["blend", "gmr"])
def test_a_version_1_file_opens_whole_and_moves_as_it_did(play, method):
    skill = Skill.load(SAMPLES / f"version-1-{method}.skill")
    assert (skill.base_frame, skill.tool_frame) == ("panda_link0", "panda_hand_tcp")
    assert (skill.method, skill.stiffness) == (method, "variable")
    assert (skill.max_linear_stiffness, skill.max_angular_stiffness) == (800, 100)
    assert [demo.source for demo in skill.demonstrations] == ["left.csv", "right.csv"]
    # Loading refits, so this is what keeps a change to the fit from moving users' arms.
    expected = json.loads((SAMPLES / "version-1-motions.json").read_text())[method]
    run = play(skill.start(skill.demonstrations[0].pose(0)), 0.6, 0.01)
    assert_allclose([*run.end.position, *run.end.quaternion], expected["pose"], atol=2e-4)
    assert_allclose(run.linear_stiffness[-1], expected["linear_stiffness"], atol=2.0)


def test_a_failed_save_leaves_the_old_file_whole(reach_skills, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "reach.skill"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(SdsrmError, match=r"reach\.skill.*No space left"):
        reach_skills["blend"].save(path)
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["missing/reach.skill", "."])
def test_saving_to_a_wrong_place_is_named(reach_skills, tmp_path, name):
    with pytest.raises(SdsrmError, match="cannot be written"):
        reach_skills["blend"].save(tmp_path / name)


@pytest.mark.parametrize("length", [None, 0, 3, 500, -1])
def test_a_missing_or_truncated_file_is_named(tmp_path, length):
    if length is not None:
        (tmp_path / "cut.skill").write_bytes(SAMPLE.read_bytes()[:length])
    with pytest.raises(SdsrmError, match=r"cut\.skill"):
        Skill.load(tmp_path / "cut.skill")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda manifest, _: manifest.update(version=3), "newer.*Upgrade"),
        (lambda manifest, _: manifest.update(format="other"), "not a skill file"),
        (lambda manifest, _: manifest.pop("options"), "damaged.*options"),
        (lambda manifest, _: manifest["demonstrations"].pop(), "damaged"),
        (lambda _, members: members["demonstration_0"].fill(np.nan), "damaged.*not finite"),
        (lambda _, members: members["demonstration_0"][3].put(0, 0.5), "damaged.*evenly"),
        (lambda _, members: members.update(demonstration_1=np.ones(8)), "damaged.*shape"),
    ],
)
def test_wrong_contents_are_named(tmp_path, change, cause):
    with pytest.raises(SdsrmError, match=rf"changed\.skill.*{cause}"):
        Skill.load(rewritten(tmp_path, change))


@given(st.data())
def test_a_changed_byte_gives_an_error_or_the_same_skill(tmp_path_factory, data):
    content = bytearray(SAMPLE.read_bytes())
    place = data.draw(st.integers(-600, 600) | st.integers(0, len(content) - 1))
    content[place] ^= data.draw(st.integers(1, 255))
    path = tmp_path_factory.getbasetemp() / "flipped.skill"
    path.write_bytes(content)
    with contextlib.suppress(SdsrmError):
        assert Skill.load(path).goal == Skill.load(SAMPLE).goal


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@pytest.mark.parametrize(
    "key", ["version", "tool_frame", "options", "demonstrations", "method", "max_linear_stiffness"]
)
@given(value=JSON)
def test_any_manifest_gives_an_error_or_a_skill_that_runs(tmp_path_factory, key, value):
    def change(manifest, _):
        (manifest if key in manifest else manifest["options"])[key] = value

    with contextlib.suppress(SdsrmError):
        skill = Skill.load(rewritten(tmp_path_factory.getbasetemp(), change))
        setpoint = skill.start(skill.demonstrations[0].pose(0)).step(0.001)
        assert np.linalg.eigvalsh(setpoint.linear_stiffness).min() > 0
