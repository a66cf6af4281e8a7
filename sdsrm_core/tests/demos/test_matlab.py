import numpy as np
import pytest
from scipy.io import savemat

from sdsrm_core import SdsrmError, learn
from sdsrm_core.demos.matlab import load_riemannian_lasa


def write(path, cell, packed=True, **fields):
    savemat(path, {cell: np.array([fields, fields], object)}, do_compression=packed)
    return path


def test_quaternions_come_as_xyzw(recording, tmp_path):
    wxyz = np.roll(recording.quaternions, 1, axis=1).T
    manifold, demos, dt = load_riemannian_lasa(
        write(tmp_path / "a.mat", "demoUQ", quat=wxyz, dt=0.02)
    )
    np.testing.assert_array_equal(demos, [recording.quaternions] * 2)
    assert manifold.distance(learn(manifold, demos, dt=dt).goal, demos[0][-1]) < 1e-9


def test_load_demos_points_to_the_loader(tmp_path, refusal):
    assert "load_riemannian_lasa" in refusal(write(tmp_path / "a.mat", "demoUQ", dt=1.0))


@pytest.mark.parametrize(
    ("cell", "fields", "cause"),
    [
        ("other", {"dt": 0.1}, "demoUQ or demoSPD"),
        ("demoUQ", {"dt": 0.1}, "'quat'"),
        ("demoUQ", {"dt": 0.1, "quat": np.ones((9, 4))}, "shape"),
        ("demoSPD", {"dt": 0.0, "spd": np.ones((2, 2, 9))}, "dt"),
        ("demoUQ", {"dt": 0.1, "quat": np.zeros((4, 1_100_000))}, "unpacks to"),
    ],
)
def test_other_content_is_refused(cell, fields, cause, tmp_path):
    with pytest.raises(SdsrmError, match=f"a.mat.*{cause}"):
        load_riemannian_lasa(write(tmp_path / "a.mat", cell, **fields))


def test_a_truncated_file_is_refused(tmp_path):
    path = write(tmp_path / "a.mat", "demoSPD", dt=0.1, spd=np.ones((2, 2, 9)))
    data = path.read_bytes()
    for end in range(0, len(data), 13):
        path.write_bytes(data[:end])
        with pytest.raises(SdsrmError, match=r"a\.mat"):
            load_riemannian_lasa(path)


def test_a_damaged_type_tag_does_not_crash_scipy(tmp_path):
    path = write(tmp_path / "a.mat", "demoSPD", packed=False, dt=0.1, spd=np.ones((2, 2, 9)))
    assert len(load_riemannian_lasa(path).demos) == 2
    path.write_bytes(path.read_bytes().replace(b"\x09\0\0\0\x08\0\0\0", b"\xc8\0\0\0\x08\0\0\0"))
    with pytest.raises(SdsrmError, match="unknown type 200"):
        load_riemannian_lasa(path)


@pytest.mark.parametrize(("kind", "goal"), [("UQ", [0, 0, 0, 1]), ("SPD", 100 * np.eye(2))])
def test_the_authors_files(kind, goal, shared_data):
    manifold, demos, dt = load_riemannian_lasa(
        shared_data / "riemannian_lasa" / f"Angle_{kind}.mat"
    )
    assert (len(demos), len(demos[0]), dt) == (4, 1000, 0.003)
    np.testing.assert_allclose(learn(manifold, demos, dt=dt).goal, goal, atol=1e-6)
