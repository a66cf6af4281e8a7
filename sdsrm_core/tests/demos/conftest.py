"""One recording, and the means to save it as other tools do."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, SdsrmError, load_demos, train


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
