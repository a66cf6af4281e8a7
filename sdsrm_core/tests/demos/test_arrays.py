import io
import zipfile

import numpy as np
import pytest

from sdsrm_core import SdsrmError, load_demos
from sdsrm_core.files.numpy_files import read_npz

XYZW = {"quaternion_order": "xyzw"}
RATE = {"rate": 50}
NAMES = ["t", "x", "y", "z", "qx", "qy", "qz", "qw"]

# Each gives the array or the archive's members, and the options that they need.
LAYOUTS = {
    "poses": lambda table, _: (table[:, 1:], XYZW | RATE),
    "time and poses": lambda table, _: (table, XYZW),
    "samples in columns": lambda table, _: (table.T, XYZW),
    "a stack of one": lambda table, _: (table[None], XYZW),
    "matrices": lambda _, matrices: (matrices, RATE),
    "flat matrices": lambda _, matrices: (matrices.transpose(0, 2, 1).reshape(-1, 16), RATE),
    "records": lambda table, _: (np.rec.fromarrays(table.T, names=NAMES), {}),
    "an array a column": lambda table, _: (dict(zip(NAMES, table.T, strict=True)), {}),
    "one member": lambda table, _: ({"data": table}, XYZW),
    "time beside poses": lambda table, _: ({"t": table[:, 0], "data": table[:, 1:]}, XYZW),
    "stated rate": lambda table, _: ({"rate": 50, "poses": table[:, 1:]}, XYZW),
    "named members": lambda table, _: (
        {
            "times": table[:, 0],
            "positions": table[:, 1:4],
            "quaternions": table[:, 4:],
            "joints": table[:, 1:],
        },
        XYZW,
    ),
    "unit and order in names": lambda table, _: (
        {"dt": 0.02, "pos_mm": 1000 * table[:, 1:4], "quat_wxyz": table[:, [7, 4, 5, 6]]},
        {},
    ),
}


def write(folder, content):
    if isinstance(content, dict):
        np.savez_compressed(folder / "take.npz", **content)
        return folder / "take.npz"
    np.save(folder / "take.npy", content)
    return folder / "take.npy"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_recording_in_each_layout(
    layout, table, matrices, tmp_path, assert_same_skill, refusal
):
    content, options = LAYOUTS[layout](table, matrices)
    path = write(tmp_path, content)
    assert_same_skill(load_demos(path, **options))
    for keyword in options:
        assert f"{keyword}=" in refusal(path)


def test_many_demonstrations(table, tmp_path, assert_is_recording):
    stack = np.stack([table + 0.1 * np.eye(8)[1], table])
    for content in (
        stack,
        {"first": stack[0, :40], "second": table},
        {"t": table[:, 0], "position": stack[..., 1:4], "quaternion": stack[..., 4:]},
    ):
        first, second = load_demos(write(tmp_path, content), **XYZW)
        assert first.source != second.source
        assert first.positions[0, 0] == pytest.approx(0.4)
        assert_is_recording(second)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (np.zeros((20, 6)), "(20, 6)"),
        (np.zeros((0, 7)), "no samples"),
        (np.zeros((0, 20, 7)), "no demonstrations"),
        (np.ones((20, 7)), "not a rotation"),
        (np.ones((20, 7), complex), "real numbers"),
        (np.array([{}], object), "pickle"),
        ({"poses": np.array([{}], object)}, "pickle"),
        ({}, "no poses"),
        ({"position": np.ones((20, 3)), "quaternion": np.ones((19, 4))}, "as many in every array"),
    ],
)
def test_arrays_that_are_no_recording(content, cause, tmp_path, refusal):
    assert cause in refusal(write(tmp_path, content), **XYZW, **RATE)


@pytest.mark.parametrize("archived", [False, True])
def test_truncated_and_doubled_files(archived, table, tmp_path, refusal):
    path = write(tmp_path, {"poses": table} if archived else table)
    data = path.read_bytes()
    for end in [*range(1, len(data), 211), len(data) - 1]:
        path.write_bytes(data[:end])
        assert "truncated" in refusal(path, **XYZW)
    if not archived:
        path.write_bytes(data + data)
        assert "damaged" in refusal(path, **XYZW)


def test_a_changed_byte_in_an_archive_never_changes_an_array(table, tmp_path):
    path = write(tmp_path, {"poses": table[:3]})
    data, refused = path.read_bytes(), 0
    for place in range(len(data)):
        path.write_bytes(data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :])
        try:
            np.testing.assert_array_equal(read_npz(path)["poses"], table[:3])
        except SdsrmError:
            refused += 1
    assert refused > len(data) / 2


def test_a_header_that_promises_terabytes(tmp_path, refusal):
    header = io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": (10**11, 7)}
    np.lib.format.write_array_header_1_0(header, fields)
    with zipfile.ZipFile(tmp_path / "take.npz", "w") as archive:
        archive.writestr("poses.npy", header.getvalue())
    assert "has 0 of" in refusal(tmp_path / "take.npz")


def test_a_small_archive_that_unpacks_into_a_huge_one(tmp_path, refusal):
    path = write(tmp_path, {"poses": np.zeros((1_500_000, 7))})
    assert path.stat().st_size < 100_000
    assert "unpacks to" in refusal(path)
