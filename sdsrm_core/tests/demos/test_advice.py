"""Advice that is followed ends in the poses that were shown."""

import json
import shlex
import shutil
import sqlite3
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Job, SdsrmError, load_demos, train
from sdsrm_core.cli import main
from sdsrm_core.demos.readers.advice import UnsettledError

pytestmark = pytest.mark.filterwarnings("ignore::sdsrm_core.SdsrmWarning")

OWN = "t,x,y,z,qx,qy,qz,qw"


def shown(seed, rate, jitter):
    """Two seconds of a reach, in which the tool turns but points roughly down."""
    random = np.random.default_rng(seed)
    times = np.cumsum(random.uniform(1 - jitter, 1 + jitter, 2 * rate)) / rate
    times -= times[0]
    share = 0.5 - 0.5 * np.cos(np.pi * times / times[-1])[:, None]
    start, end = random.uniform([0.3, -0.3, 0.1], [0.6, 0.3, 0.5], (2, 3))
    first, last = random.uniform(-0.4, 0.4, (2, 3))
    rotations = Rotation.from_euler("xyz", [np.pi, 0, 0] + first + share * (last - first))
    return times, start + share * (end - start), rotations


def save_table(folder, container, names, table):
    path = Path(folder, container)
    if container == "take.npy":
        np.save(path, table)
    elif container == "take.txt":
        np.savetxt(path, table, delimiter="\t")
    elif container == "take.csv":
        np.savetxt(path, table, delimiter=",", header=",".join(names), comments="")
    elif container == "take.json":
        split = {"columns": names, "index": [*range(len(table))], "data": table.tolist()}
        path.write_text(json.dumps(split))
    else:
        rows = {"state": np.delete(table, names.index("time"), 1).tolist()}
        save_lerobot(path, rows | {"timestamp": table[:, names.index("time")]}, names)
    return path


def save_lerobot(folder, columns, names):
    (folder / "data/chunk-000").mkdir(parents=True)
    (folder / "meta").mkdir()
    features = {column: {"names": [n for n in names if n != "time"]} for column in columns}
    (folder / "meta/info.json").write_text(json.dumps({"features": features}))
    pq.write_table(pa.table(columns), folder / "data/chunk-000/episode_000000.parquet")


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    container=st.sampled_from(["take.npy", "take.txt", "take.csv", "take.json", "data_set"]),
    rotation=st.sampled_from(["xyzw", "wxyz", "rad", "deg"]),
    order=st.sampled_from(["tpo", "top", "pot", "opt", "tpof", "topf"]),
    scale=st.sampled_from([1, 100, 1000]),
    rate=st.sampled_from([30, 100, 1000]),
    jitter=st.sampled_from([0.0, 0.8]),
    seed=st.integers(0, 99),
)
def test_advice_ends_in_what_was_shown(container, rotation, order, scale, rate, jitter, seed):
    times, positions, rotations = shown(seed, rate, jitter)
    if container in ("take.npy", "take.txt") and rotation in ("rad", "deg"):
        rotation = "xyzw"  # Nothing shows what three unnamed angles mean.
    if (container, order) == ("take.txt", "tpo"):
        rotation = "xyzw"  # This is taken for a TUM trajectory, with a warning and no advice.
    if rotation in ("rad", "deg"):
        orientation = ["roll", "pitch", "yaw"], rotations.as_euler("xyz", rotation == "deg")
    else:
        columns = ["xyzw".index(axis) for axis in rotation]
        orientation = [f"q{axis}" for axis in rotation], rotations.as_quat()[:, columns]
    parts = {
        "t": (["time"], times),
        "p": (["x", "y", "z"], scale * positions),
        "o": orientation,
        "f": (["fx", "fy", "fz"], np.random.default_rng(seed).normal(-9, 2, positions.shape)),
    }
    names = [name for part in order for name in parts[part][0]]
    with tempfile.TemporaryDirectory() as folder:
        path = save_table(folder, container, names, np.column_stack([parts[p][1] for p in order]))
        try:
            (demo,) = load_demos(path)
        except UnsettledError as advice:
            (demo,) = load_demos(path, **advice.working.given())
    np.testing.assert_allclose(demo.times, times, atol=1e-6)
    np.testing.assert_allclose(demo.positions, positions, atol=1e-9)
    errors = Rotation.from_quat(demo.quaternions.copy()) * rotations.inv()
    assert errors.magnitude().max() < 1e-6


@pytest.fixture
def advised_job(capsys, tmp_path):
    def follow(path, *flags):
        output = str(tmp_path / "a.job.yaml")
        assert main(["train", str(path), "--job", *flags, "-o", output]) == 2
        assert main(shlex.split(capsys.readouterr().err.splitlines()[-1])[1:]) == 0
        return Job.load(output)

    return follow


@pytest.mark.parametrize("flags", [[], ["--gripper-from", "gripper_width"]])
def test_advice_for_a_job_ends_in_a_job(flags, arrays, store, advised_job):
    closed = 1.0 * (abs(arrays["t"] - 1.0) < 0.4)
    linkage = {"gripper_width": np.outer(closed, [0.6] * 6), "gripper_close": closed}
    job = advised_job(store("take.npz", arrays | linkage | {"t": 4 * arrays["t"]}), *flags)
    assert [step.name for step in job.steps] == ["pick", "grasp", "place", "release", "leave"]


def test_no_command_is_advised_for_a_job_without_a_gripper(arrays, store, capsys, tmp_path):
    path = store("take.npz", arrays | {"hand": 255 + arrays["t"]})
    assert main(["train", str(path), "--job", "-o", str(tmp_path / "a.job.yaml")]) == 2
    assert "sdsrm train" not in capsys.readouterr().err


def test_words_in_rows_of_their_own_work_the_gripper(table, as_text, save, advised_job):
    rows = [[4 * row[0], *row[1:], ""] for row in table]
    rows.insert(70, [5.59, *[""] * 7, "Open"])
    rows.insert(30, [2.39, *[""] * 7, "close"])
    path = save(as_text(OWN + ",hand", rows))
    (demo,) = load_demos(path, gripper_from="hand")
    assert demo.gripper_width.tolist() == [1] * 30 + [0] * 40 + [1] * 31
    job = advised_job(path)
    assert job.goals["pick"].distance_to(demo.pose(30)) < 0.003


@pytest.mark.parametrize("name", ["take.npz", "records.json", "take.parquet"])
def test_words_in_an_array_work_the_gripper(name, arrays, store):
    path = store(name, arrays | {"hand": np.where(arrays["t"] < 1, "open", "closed")})
    assert np.array_equal(load_demos(path, gripper_from="hand")[0].gripper_width, arrays["t"] < 1)


def test_a_counter_called_frame_is_no_frame_in_any_notation(table, tmp_path, assert_is_recording):
    names = [*OWN.split(","), "frame"]
    path = save_table(tmp_path, "take.csv", names, np.column_stack([table, np.arange(101)]))
    assert_is_recording(*load_demos(path))


def test_hdf5_that_is_open_elsewhere(arrays, store, assert_is_recording):
    with h5py.File(path := store("take.h5", arrays), "r"):
        assert_is_recording(*load_demos(path))


def test_a_lerobot_data_set(table, tmp_path, assert_is_recording):
    twice = np.vstack([table, table])
    state = np.column_stack([twice[:, 1:], np.full(202, 0.08)]).tolist()
    rows = {"observation.state": state, "timestamp": twice[:, 0]}
    names = [*OWN.split(",")[1:], "gripper_width"]
    save_lerobot(tmp_path, rows | {"episode_index": [0] * 101 + [1] * 101}, names)
    by_number = {"position_from": "observation.state:1-7", "quaternion_order": "xyzw"}
    for path, options in ((tmp_path, {}), (tmp_path / "data/chunk-000", by_number)):
        _, second = load_demos(path, **options)
        assert_is_recording(second)
        assert second.gripper_width == pytest.approx(0.08)


def test_matrices_whose_last_row_is_zero(recording, matrices, store, assert_is_recording):
    pages = np.moveaxis(matrices * [[1], [1], [1], [0]], 0, -1)
    assert_is_recording(*load_demos(store("take.mat", {"dt": 0.02, "H": pages})))


def test_matrices_that_are_no_poses_lead_to_the_other_arrays(table, matrices, store, refusal):
    message = refusal(store("take.npz", {"H": 2 * matrices, "X": table[:, 1:], "dt": 0.02}))
    assert "--position-from X:1-3 --orientation-from X:4-7" in message


def test_a_time_that_is_a_duration(arrays, store, tmp_path, assert_is_recording):
    timed = arrays | {"t": np.arange(101) * np.timedelta64(20_000_000, "ns")}
    assert_is_recording(*load_demos(store("take.npz", timed)))
    columns = {name: list(array) if array.ndim > 1 else array for name, array in timed.items()}
    pq.write_table(pa.table(columns), tmp_path / "take.parquet")
    assert_is_recording(*load_demos(tmp_path / "take.parquet"))


@pytest.mark.parametrize("header", [OWN, ""])
def test_rows_of_zeros_between_poses(header, table, as_text, save, assert_is_recording, refusal):
    rows = np.zeros((1001, 8))
    rows[:, 0] = np.arange(1001) / 500
    rows[::10] = table
    (demo,) = load_demos(save(as_text(header, rows)), quaternion_order="xyzw")
    assert_is_recording(demo)
    assert "skipped 900 rows whose pose is all zeros" in demo.notes
    rows[500, 4:] = 0
    assert f"line {501 + bool(header)}:" in refusal(save(as_text(header, rows)))


@pytest.mark.parametrize(("in_file", "options"), [({"dt": 0.02}, {}), ({}, {"rate": 50})])
def test_a_rate_counts_the_rows_of_zeros(in_file, options, table, store):
    poses = table[:, 1:].copy()
    poses[30:60] = 0
    (demo,) = load_demos(store("take.npz", {"pose_xyzw": poses} | in_file), **options)
    np.testing.assert_allclose(demo.times, np.delete(table[:, 0], np.s_[30:60]), atol=1e-9)


@pytest.mark.parametrize("storage", [StoragePlugin.SQLITE3, StoragePlugin.MCAP])
@pytest.mark.parametrize("name", ["plain", "take #1", "50%25 done?"])
def test_a_bag_with_an_action_under_any_name(name, storage, table, tmp_path, assert_is_recording):
    types = get_typestore(Stores.ROS2_JAZZY)

    def new(kind, *fields):
        return types.types[kind if "/" in kind else f"geometry_msgs/msg/{kind}"](*fields)

    with Writer(tmp_path / "written", version=9, storage_plugin=storage) as bag:
        poses = bag.add_connection("/pose", "geometry_msgs/msg/PoseStamped", typestore=types)
        bag.add_connection("/grasp/feedback", "hand/action/Grasp", msgdef="", rihs01="RIHS01_0")
        for index, row in enumerate(table):
            stamp = new("builtin_interfaces/msg/Time", 9 + index // 50, index % 50 * 20_000_000)
            pose = new("Pose", new("Point", *row[1:4]), new("Quaternion", *row[4:]))
            message = new("PoseStamped", new("std_msgs/msg/Header", stamp, "base"), pose)
            bag.write(poses, index, types.serialize_cdr(message, message.__msgtype__))
    folder = shutil.move(tmp_path / "written", tmp_path / name)
    (file,) = folder.glob("written.*")
    if storage == StoragePlugin.MCAP:
        known = b"hand/action/Grasp\x07\0\0\0ros2msg"
        assert known in file.read_bytes()
        file.write_bytes(file.read_bytes().replace(known, known[:-7] + b"unknown"))
    else:
        with sqlite3.connect(file) as database:
            database.execute("UPDATE message_definitions SET encoding='unknown' WHERE id=2")
        database.close()
    file = file.rename(file.with_stem(name))
    metadata = (folder / "metadata.yaml").read_text()
    (folder / "metadata.yaml").write_text(
        metadata.replace(f"written{file.suffix}", repr(file.name))
    )
    stored = file.read_bytes()
    for path in (folder, file):
        assert_is_recording(*load_demos(path))
    assert file.read_bytes() == stored

    # As `ros2 bag record --compression-mode file` leaves it.
    packed = Path(f"{file}.zstd")
    packed.write_bytes(pa.compress(stored, "zstd", asbytes=True))
    metadata = metadata.replace(f"written{file.suffix}", repr(packed.name))
    metadata = metadata.replace("compression_format: ''", "compression_format: zstd")
    assert "compression_mode: ''" in metadata
    metadata = metadata.replace("compression_mode: ''", "compression_mode: FILE")
    (folder / "metadata.yaml").write_text(metadata)
    assert_is_recording(*load_demos(folder))
    file.unlink()
    assert_is_recording(*load_demos(folder))


def left_running(again):
    """A motion of 3 s after five minutes, an hour of rest, and perhaps another motion."""
    times = np.arange(0, 4000, 0.05)
    share = sum(0.5 - 0.5 * np.cos(np.pi * np.clip((times - t) / 3, 0, 1)) for t in (300, again))
    rotations = Rotation.from_euler("xz", np.column_stack([np.pi + 0 * share, 0.5 * share]))
    return Demonstration(times, 0.3 + np.outer(share, [0.2, 0.1, 0]), rotations.as_quat())


def test_the_rest_of_a_recorder_that_was_left_running_is_trimmed():
    demo = left_running(again=np.inf)
    skill = train([demo])
    assert 2.5 < skill.duration < 4.0
    assert skill.goal.distance_to(demo.pose(-1)) + skill.goal.angle_to(demo.pose(-1)) < 1e-6


def test_a_recorder_that_ran_into_other_work_is_named_as_the_cause():
    with pytest.raises(SdsrmError, match="left running"):
        train([left_running(again=3950)])
