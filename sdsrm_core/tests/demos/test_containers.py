"""One motion in every container, what must never be read, and damaged files."""

import contextlib
import json
import struct
import sys
import warnings

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from scipy.spatial.transform import Rotation

from sdsrm_core import SdsrmError, SdsrmWarning, load_demos
from sdsrm_core.files import size_limits

pytestmark = pytest.mark.filterwarnings("error::sdsrm_core.SdsrmWarning", "ignore:.*nine numbers")

# Each gives the arrays of a motion's positions, turns and matrices, and the options they need.
ORIENTATIONS = {
    "quaternion": lambda p, r, m: ({"pos": p, "quat_xyzw": r.as_quat()}, {}),
    "w first": lambda p, r, m: (
        {"pos": p, "quat": np.roll(r.as_quat(), 1, axis=1)},
        {"quaternion_order": "wxyz"},
    ),
    "rotation vector": lambda p, r, m: ({"pos": p, "rotvec": r.as_rotvec()}, {}),
    "roll pitch yaw": lambda p, r, m: ({"pos": p, "rpy_deg": r.as_euler("xyz", True)}, {}),
    "ZYZ": lambda p, r, m: (
        {"pose": np.hstack([p, r.as_euler("ZYZ")])},
        {"rotation": "ZYZ", "angle_unit": "rad"},
    ),
    "3x3": lambda p, r, m: ({"pos": p, "rot": r.as_matrix()}, {}),
    "3x4": lambda p, r, m: ({"transform": m[:, :3]}, {}),
    "4x4": lambda p, r, m: ({"pose": m}, {}),
}


@pytest.mark.parametrize("kind", ORIENTATIONS)
def test_one_motion_everywhere(kind, container, recording, matrices, store, assert_same_skill):
    turns = Rotation.from_quat(recording.quaternions.copy())
    arrays, options = ORIENTATIONS[kind](recording.positions, turns, matrices)
    assert_same_skill(load_demos(store(container, {"t": recording.times, **arrays}), **options))


def test_samples_along_the_last_axis(tree, arrays, matrices, store, assert_is_recording):
    turned = {key: np.atleast_2d(array.T) for key, array in arrays.items()}
    assert_is_recording(load_demos(store(tree, turned))[0])
    pages = {"dt": 0.02, "T": matrices.transpose(1, 2, 0)}
    assert_is_recording(load_demos(store(tree, pages))[0])


def test_numbered_groups_are_demonstrations(tree, arrays, table, store, assert_is_recording):
    content = {"data/mask": np.arange(3.0)}
    for number in (10, 2, 1):
        rows, demo = slice(101 if number == 10 else 50 + number), f"data/demo_{number}"
        content[f"{demo}/actions"] = 2.0 * table[rows, 1:]
        for group, shift in (("obs", 0.0), ("next_obs", 0.1)):
            content[f"{demo}/{group}/robot0_eef_pos"] = arrays["pos"][rows] + shift
            content[f"{demo}/{group}/robot0_eef_quat"] = arrays["quat_xyzw"][rows]
    path, options = store(tree, content), {"rate": 50, "quaternion_order": "xyzw"}
    for extra in ({}, {"position_from": "robot0_eef_pos"}):
        demos = load_demos(path, **options, **extra)
        assert [len(demo.times) for demo in demos] == [51, 52, 101]
        assert demos[2].source.endswith("[data/demo_10]")
        assert_is_recording(demos[2])
    for extra in ({"topic": "demo_2"}, {"position_from": "demo_2/obs/robot0_eef_pos"}):
        assert [len(demo.times) for demo in load_demos(path, **options, **extra)] == [52]


def test_other_groups_are_demonstrations_with_a_warning_or_not_at_all(arrays, store, refusal):
    def two(*groups):
        return store("take.h5", {f"{g}/{key}": a for g in groups for key, a in arrays.items()})

    with pytest.warns(SdsrmWarning, match="'cup', 'jug' as separate"):
        assert len(load_demos(two("cup", "jug"))) == 2
    assert len(load_demos(two("cup", "jug"), topic="jug")) == 1
    for groups in (("left", "right"), ("robot0", "robot1")):
        assert "several poses" in refusal(two(*groups))


def test_numbered_things_in_the_scene_are_no_demonstrations(arrays, table, store, refusal):
    cubes = {f"demo_{n}/cube_{c}/pose": table[:, 1:] for n in (0, 1) for c in (1, 2, 3)}
    with pytest.warns(SdsrmWarning, match="'cube_1', 'cube_2', 'cube_3' as separate"):
        load_demos(store("take.h5", cubes), rate=50, quaternion_order="xyzw")
    arm = {f"demo_{n}/{key}": array for n in (0, 1) for key, array in arrays.items()}
    path = store("take.h5", cubes | arm)
    assert "several poses" in refusal(path)
    demos = load_demos(path, position_from="pos")
    assert [demo.source for demo in demos] == [f"{path}[demo_0]", f"{path}[demo_1]"]


def test_a_group_that_lacks_its_pose_is_not_passed_over(arrays, store, refusal):
    content = {f"take_{n}/{key}": array for n in (1, 2, 3) for key, array in arrays.items()}
    for number in (1, 3):
        lacking = {k: a for k, a in content.items() if k != f"take_{number}/quat_xyzw"}
        assert f"[take_{number}]" in refusal(store("take.h5", lacking))


def test_the_clock_beside_the_pose_in_two_rows(arrays, store, refusal, assert_is_recording):
    stamps = np.array(np.divmod(1_700_000_000 * 10**9 + 20_000_000 * np.arange(101), 10**9))
    content = {
        "gripper_info/gripper_time": stamps[:, ::-1].max() + np.arange(101.0),
        "tf_info/tf_time": stamps,
        "tf_info/tf_positions": arrays["pos"].T,
        "tf_info/tf_orientations": arrays["quat_xyzw"].T,
    }
    assert_is_recording(load_demos(store("take.h5", content), quaternion_order="xyzw")[0])
    content["tf_info/tf_time"] = stamps // [[1], [1000]]
    assert "not seconds and nanoseconds" in refusal(store("take.h5", content))


def test_attributes_give_the_rate_and_the_frame(arrays, store, assert_is_recording):
    path = store("take.h5", {key: arrays[key] for key in ("pos", "quat_xyzw")})
    with h5py.File(path, "a") as file:
        file.attrs.update(fps=50, frame_id="base")
    (demo,) = load_demos(path)
    assert_is_recording(demo)
    assert demo.base_frame == "base"


def test_cells_structs_and_lists_of_demonstrations(
    as_records, arrays, table, tmp_path, assert_is_recording
):
    short = {key: array[:60] for key, array in arrays.items()}
    tables = np.array([table[:60].T, table.T, None], object)[:2]
    savemat(tmp_path / "structs.mat", {"demos": np.array([short, arrays], object)})
    savemat(tmp_path / "tables.mat", {"data": tables})
    listed = [{key: a.tolist() for key, a in take.items()} for take in (short, arrays)]
    (tmp_path / "columns.json").write_text(json.dumps(listed))
    (tmp_path / "records.json").write_text(json.dumps([as_records(short), as_records(arrays)]))
    with h5py.File(tmp_path / "cell.h5", "w") as file:
        cells = [file.create_dataset(f"#refs#/{i}", data=t).ref for i, t in enumerate(tables)]
        file.create_dataset("data", data=cells, dtype=h5py.ref_dtype)
    for path in tmp_path.iterdir():
        first, second = load_demos(path, quaternion_order="xyzw")
        assert len(first.times) == 60
        assert_is_recording(second)


def test_parquet_episodes_dates_and_pictures(recording, table, tmp_path, assert_is_recording):
    stamps = np.datetime64("2024-03-01T23:59:59") + (1e6 * table[:, 0]).round().astype("m8[us]")
    columns = {
        "observation.image": [{"bytes": b"\0" * 100, "path": "a.png"}] * 202,
        "observation.state": [[*row, 0.04] for row in table[:, 1:]] * 2,
        "timestamp": np.tile(stamps, 2),
        "episode_index": np.repeat([0, 1], 101),
    }
    pq.write_table(pa.table(columns), tmp_path / "a.parquet", row_group_size=64)
    where = {"position_from": "state:1-7", "gripper_from": "state:8", "quaternion_order": "xyzw"}
    _, second = load_demos(tmp_path / "a.parquet", **where)
    assert_is_recording(second)
    assert second.gripper_width == pytest.approx(0.04)


def test_json_with_dates_and_a_damaged_sample(
    as_records, arrays, save, refusal, assert_is_recording
):
    rows = as_records(arrays)
    for row in rows:
        row["t"] = f"2024-03-01T14:05:{row['t']:05.2f}Z"
    assert_is_recording(load_demos(save(json.dumps(rows).encode("utf-16"), "a.json"))[0])
    for damage in (None, "n/a", [0.1, 0.2]):
        rows[6]["pos"] = damage
        assert "sample 7: the position" in refusal(save(json.dumps(rows), "a.json"))
    assert "same key twice" in refusal(save('{"x": [1, 2], "x": [3, 4]}', "a.json"))


def test_no_link_out_of_an_hdf5_file_is_followed(arrays, store, tmp_path, refusal):
    other = store("take.h5", arrays)
    arrays["pos"].tofile(tmp_path / "raw")
    layout = h5py.VirtualLayout((101, 3), "f8")
    layout[:] = h5py.VirtualSource(other, "pos", (101, 3))

    def link(file):
        file["outside"] = h5py.ExternalLink(other, "/")
        file["pos"] = h5py.SoftLink("/outside/pos")

    for add in (
        link,
        lambda file: file.create_virtual_dataset("pos", layout),
        lambda file: file.create_dataset("pos", (101, 3), "f8", external=str(tmp_path / "raw")),
    ):
        with h5py.File(tmp_path / "linked.h5", "w") as file:
            file["t"], file["quat_xyzw"], file["loop"] = arrays["t"], arrays["quat_xyzw"], file
            add(file)
        assert "another file" in refusal(tmp_path / "linked.h5")


def test_what_is_not_needed_is_not_loaded(arrays, store, tmp_path, assert_is_recording):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "unpickled"), "w")

    pictures = np.zeros((101, 480, 480, 3), np.uint8)  # past the limit for so small a file
    content = arrays | {"img": pictures, "settings": np.array([Trap()], object)}
    assert_is_recording(load_demos(store("take.npz", content))[0])
    assert not (tmp_path / "unpickled").exists()
    with h5py.File(store("take.h5", arrays), "a") as file:
        file.create_dataset("img", (101, 10**5, 10**5, 3), "u1", chunks=(1, 64, 64, 3))
    assert_is_recording(load_demos(tmp_path / "take.h5")[0])


def test_the_limits_hold(container, arrays, store, monkeypatch, refusal):
    path = store(container, arrays)
    with monkeypatch.context() as patch:
        patch.setattr(size_limits, "MAX_SAMPLES", 100)
        assert "limit is 100" in refusal(path)
    if container != "take.csv":
        monkeypatch.setattr(size_limits, "HARMLESS_BYTES", 1000)
        monkeypatch.setattr(size_limits, "MAX_PACKING_RATIO", 0)
        assert "unpacks to" in refusal(path)


def test_an_hdf5_array_that_promises_gigabytes(tmp_path, refusal):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("pose", (9_000_000, 16), "f8", chunks=(100, 16))
    assert "unpacks to" in refusal(tmp_path / "a.h5")


@pytest.mark.parametrize(
    ("name", "module", "extra"),
    [("take.h5", "h5py", "hdf5"), ("take.parquet", "pyarrow.parquet", "parquet")],
)
def test_the_missing_extra_is_named(name, module, extra, arrays, store, monkeypatch):
    path = store(name, arrays)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(SdsrmError, match=f"'{extra}' extra"):
        load_demos(path)


def test_damage_that_hangs_or_ends_the_libraries(arrays, store, refusal):
    path = store("take.h5", arrays)
    with h5py.File(path, "a") as file:
        file.attrs["frame_id"] = "base"
    data = bytearray(path.read_bytes())
    heap = data.index(b"GCOL")
    data[heap + 16 : heap + 32] = bytes(16)
    path.write_bytes(data)
    assert "heap of texts" in refusal(path)
    data = bytearray(store("take.h5", arrays).read_bytes())
    free, address = struct.unpack_from("<16x2Q", data, data.index(b"HEAP"))
    struct.pack_into("<Q", data, address + free, free)
    path.write_bytes(data)
    assert "heap of names" in refusal(path)
    path = store("take.mat", {"note": "text"})
    path.write_bytes(path.read_bytes().replace(b"\5\0\0\0\x08\0\0\0", b"\5\0\0\0\0\0\0\0"))
    assert "damaged" in refusal(path)


def read_or_refuse(path, options):
    with warnings.catch_warnings(), contextlib.suppress(SdsrmError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", SdsrmWarning)
        assert all(demo.duration > 0.0 for demo in load_demos(path, **options))


@settings(max_examples=60)
@given(
    edits=st.lists(st.tuples(st.integers(0, 10**4), st.binary(min_size=1, max_size=3))),
    end=st.integers(0, 4 * 10**4),
)
def test_damaged_bytes_give_no_other_error(
    container, edits, end, arrays, tmp_path_factory, writers
):
    path = tmp_path_factory.getbasetemp() / container
    writers[container](path, {key: array[:8] for key, array in arrays.items()})
    data = bytearray(path.read_bytes())
    for place, replacement in edits[:4]:
        place %= len(data)
        data[place : place + len(replacement)] = replacement
    path.write_bytes(data[: max(len(data) - end, 1) if end < 300 else None])
    read_or_refuse(path, {})


NAMES = "t pos quat ori pose T rpy q traj dt gripper_width frame_id x y z a/pos d1/pose d2/pose"
SHAPES = [(), (0,), (1,), (9,), (9, 1), (2, 9), (9, 3), (4, 9), (9, 6), (9, 7), (8, 9), (9, 12)]
SHAPES += [(0, 7), (1, 7), (9, 4, 4), (3, 3, 9), (2, 9, 3), (2, 9, 7), (9, 5, 5, 3)]
FILLS = st.sampled_from([0.0, 0.5, 1.0, 400.0, np.nan, np.inf, 1e308])
OPTIONS = {
    "rate": st.just(10),
    "quaternion_order": st.just("xyzw"),
    "position_from": st.sampled_from(["pos", "pose", "1-3", "x,y,z", "q:2-4", "t"]),
    "time_from": st.sampled_from(["t", "1", "pose:1-2", "dt"]),
    "gripper_from": st.sampled_from(["x", "q:7", "pos"]),
    "rotation": st.sampled_from(["rotvec", "ZYZ"]),
    "robot": st.just("panda"),
    "topic": st.sampled_from(["d1", "pose", ""]),
}


@settings(max_examples=60)
@given(
    content=st.dictionaries(
        st.sampled_from(NAMES.split()), st.tuples(st.sampled_from(SHAPES), FILLS), max_size=5
    ),
    options=st.fixed_dictionaries({}, optional=OPTIONS),
)
def test_any_arrays_give_no_other_error(tree, content, options, tmp_path_factory, writers):
    path = tmp_path_factory.getbasetemp() / tree
    writers[tree](path, {key: np.full(shape, fill) for key, (shape, fill) in content.items()})
    read_or_refuse(path, options)


LEAVES = st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["", "1", "a"])
KEYS = st.sampled_from([*NAMES.split(), "0", "1", "", "²"])


@settings(max_examples=150)
@given(
    st.recursive(
        LEAVES, lambda parts: st.lists(parts) | st.dictionaries(KEYS, parts), max_leaves=30
    )
)
def test_any_json_gives_no_other_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.json"
    path.write_text(json.dumps(content))
    read_or_refuse(path, {})
