"""Paths, folders, limits, and the public recordings."""

import os

import numpy as np
import pytest

from sdsrm_core import SdsrmError, SdsrmWarning, load_demos, train
from sdsrm_core.files import size_limits
from sdsrm_core.skill.comparison import path_distance

OWN = "t,x,y,z,qx,qy,qz,qw"


def test_a_folder_means_its_recordings_in_order(table, as_text, save, tmp_path):
    for name in ("take_10.csv", "take_2.CSV", "take_1.txt"):
        save(as_text(OWN, table), name)
    for name in ("README.txt", "._take_1.csv", "photo.jpg", "pour.skill", "notes.txt"):
        save("Not a recording.\n", name)
    with pytest.warns(SdsrmWarning, match="notes.txt"):
        names = [os.path.basename(demo.source) for demo in load_demos(tmp_path)]
    assert names == ["take_1.txt", "take_2.CSV", "take_10.csv"]


def test_a_damaged_recording_in_a_folder_is_not_passed_over(table, as_text, save, refusal):
    save(as_text(OWN, table), "good.csv")
    assert "bad.txt" in refusal(save(OWN + "\n", "bad.txt").parent)


def test_paths_that_lead_to_no_recording(tmp_path, refusal):
    assert "no recordings" in refusal(tmp_path)
    assert "No such file" in refusal(tmp_path / "missing.csv")
    os.mkfifo(tmp_path / "pipe.csv")
    assert "regular file" in refusal(tmp_path / "pipe.csv")
    for paths in ([], "", None, [3], "a\0b"):
        with pytest.raises(SdsrmError):
            load_demos(paths)


@pytest.mark.parametrize(
    "options",
    [
        {"rate": 0},
        {"rate": np.nan},
        {"position_unit": "in"},
        {"quaternion_order": "w"},
        {"topic": 1},
    ],
)
def test_bad_options(options, table, as_text, save):
    with pytest.raises(SdsrmError, match=next(iter(options)).replace("_", " ")):
        load_demos(save(as_text(OWN, table)), **options)


def test_options_apply_to_the_files_that_need_them(table, as_text, save, assert_is_recording):
    named = save(as_text(OWN, table), "named.csv")
    bare = save(as_text("", table[::2, [1, 2, 3, 7, 4, 5, 6]]), "bare.csv")
    first, second = load_demos([named, bare], rate=25, quaternion_order="wxyz")
    assert_is_recording(first)
    assert "did not apply --rate" in " ".join(first.notes)
    assert (second.duration, second.pose(0)) == (2.0, first.pose(0))


def test_a_file_past_the_size_limit(save, refusal):
    path = save(OWN)
    os.truncate(path, size_limits.MAX_FILE_BYTES + 1)
    assert "limit is 2,048 MiB" in refusal(path)


def test_the_sample_limit_holds_for_one_file_and_for_all(table, as_text, save, monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_SAMPLES", 250)
    path = save(as_text(OWN, table))
    assert len(load_demos([path] * 2)) == 2
    for paths in ([path] * 3, save(as_text(OWN, table) + "not parsed\n" * 1000, "long.csv")):
        with pytest.raises(SdsrmError, match="limit is 250"):
            load_demos(paths)


def test_the_hammer_files_train_without_options(shared_data):
    demos = load_demos(shared_data / "hammer")
    assert [round(demo.duration) for demo in demos] == [27, 28, 30]
    skill = train(demos)
    assert skill.base_frame == "j2s6s300_link_base"
    motion, path = skill.start(demos[0].pose(0)), []
    while not motion.done:
        path.append(motion.step(0.01).pose.position)
    assert path_distance(np.array(path), demos[0].positions) < 0.010


@pytest.mark.filterwarnings("ignore::sdsrm_core.SdsrmWarning")
def test_a_robotasks_file_asks_for_its_options_and_trains_with_them(shared_data, refusal):
    path = shared_data / "robotasks" / "pouring.npy"
    message = refusal(path)
    assert all(flag in message for flag in ("--rate", "--position-unit", "--quaternion-order"))
    skill = train(load_demos(path, rate=100, position_unit="cm", quaternion_order="wxyz"))
    ends = np.load(path)[:, -1, :3] / 100
    np.testing.assert_allclose(skill.goal.position, ends.mean(axis=0), atol=2e-3)
