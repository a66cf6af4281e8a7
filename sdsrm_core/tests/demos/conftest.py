"""One recording, and the means to save it as other tools do."""

import json
import shlex

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.io import savemat
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, SdsrmError, Skill, load_demos, train
from sdsrm_core.cli import main


@pytest.fixture(scope="session")
def recording():
    """Two seconds at 50 Hz. It moves to the last sample, so that losing one shows."""
    times = np.arange(101) / 50
    path = np.column_stack([0.3 + 0.1 * times, -0.2 * np.cos(times), 0.5 - 0.04 * times**2])
    turns = Rotation.from_rotvec(np.outer(0.4 + 0.3 * times, [0.6, -1.0, 1.5]))
    return Demonstration(times, path, turns.as_quat())


@pytest.fixture(scope="session")
def table(recording):
    return np.column_stack([recording.times, recording.positions, recording.quaternions])


@pytest.fixture(scope="session")
def matrices(recording):
    matrices = np.tile(np.eye(4), (len(recording.times), 1, 1))
    matrices[:, :3, :3] = Rotation.from_quat(recording.quaternions.copy()).as_matrix()
    matrices[:, :3, 3] = recording.positions
    return matrices


@pytest.fixture(scope="session")
def assert_is_recording(recording):
    def check(demo):
        np.testing.assert_allclose(demo.times, recording.times, rtol=0, atol=1e-9)
        np.testing.assert_allclose(demo.positions, recording.positions, rtol=0, atol=1e-9)
        signs = np.sign(np.sum(demo.quaternions * recording.quaternions, axis=1, keepdims=True))
        np.testing.assert_allclose(signs * demo.quaternions, recording.quaternions, atol=1e-9)

    return check


@pytest.fixture(scope="session")
def assert_same_skill(recording, assert_is_recording):
    goal = train([recording]).goal

    def check(demos):
        (demo,) = demos
        assert_is_recording(demo)
        other = train(demos).goal
        assert max(other.distance_to(goal), other.angle_to(goal)) < 1e-6

    return check


@pytest.fixture(scope="session")
def refusal():
    """The message with which a file is refused. It must name the file."""

    def message(path, **options):
        with pytest.raises(SdsrmError) as error:
            load_demos(path, **options)
        assert path.name in str(error.value)
        return str(error.value)

    return message


@pytest.fixture(scope="session")
def as_text():
    def join(header, rows, delimiter=","):
        lines = [delimiter.join(map(str, row)) for row in rows]
        return "\n".join([header.replace(",", delimiter), *lines] if header else lines) + "\n"

    return join


@pytest.fixture
def save(tmp_path):
    def write(content, name="take.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def store(tmp_path):
    """Write named arrays to the container that `name` stands for."""

    def write(name, arrays):
        WRITERS[name](tmp_path / name, arrays)
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def arrays(recording):
    return {"t": recording.times, "pos": recording.positions, "quat_xyzw": recording.quaternions}


@pytest.fixture(scope="session")
def joints():
    """Two seconds at 50 Hz, in which every joint moves."""
    share = np.linspace(0.0, 1.0, 101)[:, None]
    return [0.0, -0.6, 0.1, -2.2, 0.0, 1.7, 0.7] + share * [0.5, 0.4, -0.3, 0.4, 0.2, 0.3, -0.5]


@pytest.fixture
def follow_advice(capsys, tmp_path):
    """Train, then run the command that the error gives. Gives the error and that skill."""

    def follow(*arguments):
        output = str(tmp_path / "advised.skill")
        assert main(["train", *map(str, arguments), "-o", output]) == 2
        message = capsys.readouterr().err
        program, *command = shlex.split(message.splitlines()[-1])
        assert (program, main(command)) == ("sdsrm", 0), capsys.readouterr().err
        return message, Skill.load(output)

    return follow


def nested(arrays, convert=lambda array: array):
    tree = {}
    for path, array in arrays.items():
        *groups, name = path.split("/")
        node = tree
        for group in groups:
            node = node.setdefault(group, {})
        node[name] = convert(array)
    return tree


def records(arrays):
    count = len(next(iter(arrays.values())))
    return [nested(arrays, lambda array, row=row: array[row].tolist()) for row in range(count)]


def write_csv(path, arrays):
    columns = {}
    for name, array in arrays.items():
        flat = array.reshape(len(array), -1).T
        columns |= {name if array.ndim == 1 else f"{name}_{i}": row for i, row in enumerate(flat)}
    np.savetxt(
        path, np.transpose([*columns.values()]), "%.17g", ",", header=",".join(columns), comments=""
    )


def write_hdf5(path, arrays):
    with h5py.File(path, "w") as file:
        for name, array in arrays.items():
            file[name] = array


def write_matlab_73(path, arrays):
    """As MATLAB does it: HDF5 after a header of its own, with the axes reversed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            file[name] = np.atleast_2d(array).T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def write_parquet(path, arrays):
    pq.write_table(pa.Table.from_pylist(records(arrays)), path)


def write_json(path, arrays):
    path.write_text(json.dumps(nested(arrays, lambda array: np.asarray(array).tolist())))


WRITERS = {
    "take.csv": write_csv,
    "take.npz": lambda path, arrays: np.savez_compressed(path, **arrays),
    "take.h5": write_hdf5,
    "take.mat": lambda path, arrays: savemat(path, nested(arrays)),
    "v73.mat": write_matlab_73,
    "take.json": write_json,
    "records.json": lambda path, arrays: path.write_text(json.dumps(records(arrays))),
    "take.jsonl": lambda path, arrays: path.write_text("\n".join(map(json.dumps, records(arrays)))),
    "take.parquet": write_parquet,
}
# These have groups, and arrays of any shape.
TREES = ["take.npz", "take.h5", "take.mat", "v73.mat", "take.json"]


@pytest.fixture(scope="session", params=WRITERS)
def container(request):
    return request.param


@pytest.fixture(scope="session", params=TREES)
def tree(request):
    return request.param


@pytest.fixture(scope="session")
def writers():
    return WRITERS


@pytest.fixture(scope="session")
def as_records():
    return records
