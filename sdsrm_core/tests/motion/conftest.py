import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, SdsrmWarning, load_demos, train

DOWN = [1.0, 0.0, 0.0, 0.0]


@pytest.fixture(scope="session", params=["blend", "gmr"])
def method(request):
    return request.param


@pytest.fixture(scope="session")
def through():
    """Make a demonstration of straight strokes between corners, with the tool pointing down."""

    def through(*corners, seconds=1.5, source=""):
        times = np.linspace(0.0, len(corners) - 1, round(100 * seconds) * (len(corners) - 1) + 1)
        phase = np.clip(times[:, None] - np.arange(len(corners) - 1), 0.0, 1.0)
        positions = corners[0] + phase**2 * (3 - 2 * phase) @ np.diff(corners, axis=0)
        return Demonstration(seconds * times, positions, [DOWN] * len(times), source)

    return through


@pytest.fixture(scope="session")
def insertion(through, method):
    """Lift 12 cm from a table at z = 0.1, carry, and go down 16 cm into a rack."""
    corners = [0.4, -0.25, 0.1], [0.4, -0.25, 0.22], [0.45, 0.15, 0.32], [0.45, 0.15, 0.16]
    return train([through(*corners)], method)


@pytest.fixture(scope="session")
def slide(through, method):
    """Go across, down to a table at z = 0.05, and along it."""
    corners = [0.35, -0.2, 0.3], [0.35, -0.05, 0.3], [0.35, 0.0, 0.05], [0.55, 0.0, 0.05]
    return train([through(*corners)], method)


@pytest.fixture(
    scope="session", params=["bottle2shelf", "obstaclerotate", "openbox", "pouring", "hammer"]
)
def real_skill(request, shared_data, method):
    if request.param == "hammer":
        demos = load_demos(shared_data / "hammer")
    else:
        file = shared_data / "robotasks" / f"{request.param}.npy"
        demos = load_demos(file, rate=100, position_unit="cm", quaternion_order="wxyz")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SdsrmWarning)
        return train(demos[:3], method)


@pytest.fixture(scope="session")
def geometry():
    """Measures of paths, which are arrays whose first three columns are a position."""

    def moved(pose, shift=(0, 0, 0), turn=(0, 0, 0)):
        turned = Rotation.from_rotvec(turn) * Rotation.from_quat(pose.quaternion)
        return Pose(pose.position + shift, turned.as_quat())

    def travelled(path):
        return np.append(0.0, np.cumsum(np.linalg.norm(np.diff(path[:, :3], axis=0), axis=1)))

    def leading(path, length):
        """A point every half millimetre of the first `length`, relative to the first."""
        wanted, way = np.arange(0.0, length, 5e-4), travelled(path)
        return np.column_stack([np.interp(wanted, way, x - x[0]) for x in path.T[:3]])

    def bending(path, other, length):
        return np.linalg.norm(leading(path, length) - leading(other, length), axis=1).max()

    def furthest(path, reference):
        dense = reference[0, :3] + leading(reference, travelled(reference)[-1] + 5e-4)
        return KDTree(dense).query(path[:, :3])[0].max()

    return SimpleNamespace(
        moved=moved,
        pose=lambda row: Pose(row[:3], row[3:]),
        travelled=travelled,
        length=lambda path: travelled(path)[-1],
        leading=leading,
        bending=bending,
        furthest=furthest,
    )
