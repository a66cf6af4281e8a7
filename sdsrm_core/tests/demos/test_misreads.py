"""Files that can be read wrongly, and advice that could lead there."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Pose, SdsrmWarning, load_demos
from sdsrm_core.demos.readers.advice import UnsettledError

pytestmark = pytest.mark.filterwarnings("error::sdsrm_core.SdsrmWarning")

# From rest to rest. The tool points nearly down, and its roll wraps around at pi.
TIMES = np.arange(100) / 15
SHARE = (1.0 - np.cos(np.pi * TIMES / TIMES[-1]))[:, None] / 2.0
PATH = [0.3, 0.1, 0.45] + SHARE * [0.2, -0.1, -0.2]
TURNS = Rotation.from_euler("xyz", [3.1, 0.0, 0.3] + SHARE * [0.2, 0.1, 0.6])
QUATERNIONS, RPY = TURNS.as_quat(), TURNS.as_euler("xyz")


def advised(path):
    """The options that the error suggests."""
    with pytest.raises(UnsettledError) as error:
        load_demos(path)
    return error.value.working.given()


def assert_is_motion(demos):
    (demo,) = demos
    np.testing.assert_allclose(demo.positions, PATH, atol=1e-9)
    assert (Rotation.from_quat(demo.quaternions.copy()) * TURNS.inv()).magnitude().max() < 1e-9


@pytest.mark.parametrize("other", ["target", "object", "cube"])
def test_another_bodys_quaternion_beside_the_tools_angles(other, store):
    beside = {f"{other}_pos": PATH + 0.1, f"{other}_quat_xyzw": QUATERNIONS}
    path = store("take.npz", {"t": TIMES, "ee_pos": PATH, "ee_rpy": RPY} | beside)
    for options in ({}, {"topic": "ee"}):
        with pytest.warns(SdsrmWarning, match=f"{other}_pos.*ee_pos.*--position-from"):
            load_demos(path, **options)
    assert_is_motion(load_demos(path, position_from="ee_pos", orientation_from="ee_rpy"))
    assert load_demos(path, topic=other)[0].positions[0] == pytest.approx(PATH[0] + 0.1)


def test_a_cameras_pose_beside_joints(store, joints, matrices):
    path = store("take.npz", {"q": joints, "camera_pose": matrices})
    with pytest.warns(SdsrmWarning, match="camera_pose.*--robot"):
        load_demos(path, rate=50)


@pytest.mark.parametrize("fingers", [0, 2])
def test_the_state_is_advised_before_the_action(fingers, store):
    rest = np.hstack([QUATERNIONS, np.zeros((len(TIMES), fingers))])
    arrays = {"action": np.hstack([PATH + 0.02, rest]), "state": np.hstack([PATH, rest])}
    path = store("take.h5", {f"demo_{n}/{k}": a for n in (0, 1) for k, a in arrays.items()})
    assert_is_motion(load_demos(path, **advised(path))[:1])


def test_a_rising_coordinate_is_not_advised_as_the_time(store):
    state = np.hstack([PATH, QUATERNIONS])
    named = store(
        "take.h5", {"eef_pos": PATH, "eef_quat_xyzw": QUATERNIONS, "states": state[:, :5]}
    )
    assert list(advised(named)) == ["rate"]
    unnamed = store("take.npz", {"state": np.hstack([PATH, RPY, SHARE])})
    assert advised(unnamed)["position_from"] == "1-3"


def test_seconds_and_nanos_as_droid_names_them(store):
    seconds, nanos = np.divmod(np.round(1e9 * TIMES).astype(int), 10**9)
    clock = "timestamp/robot_state/robot_timestamp"
    arrays = {f"{clock}_seconds": seconds + 1_700_000_000, f"{clock}_nanos": nanos}
    path = store("take.h5", arrays | {"robot_state/cartesian_position": np.hstack([PATH, RPY])})
    np.testing.assert_allclose(load_demos(path, rotation="rpy")[0].times, TIMES, atol=2e-6)


@pytest.mark.parametrize(
    ("header", "angles"),
    [
        ("rx,ry,rz", RPY),
        ("rx,ry,rz", np.degrees(RPY)),
        ("rx,ry,rz", TURNS.as_rotvec()),
        ("rx,ry,rz", TURNS.as_rotvec(degrees=True)),
        ("A,B,C", TURNS.as_euler("ZYX", degrees=True)),
        ("euler_zyx_0,euler_zyx_1,euler_zyx_2", TURNS.as_euler("ZYX")),
    ],
)
def test_the_advised_kind_of_angles_turns_the_tool_rightly(header, angles, as_text, save):
    path = save(as_text(f"t,x,y,z,{header}", np.column_stack([TIMES, PATH, angles]).tolist()))
    assert_is_motion(load_demos(path, **advised(path)))


def test_two_columns_of_a_matrix_are_not_advised_as_a_quaternion(store):
    six = np.tile([1.0, 0, 0, 0, -1, 0], (len(TIMES), 1))
    path = store("take.npz", {"t": TIMES, "ee_pos": PATH, "ee_rot6d": six})
    assert list(advised(path)) == ["fixed_orientation"]


def test_the_joints_of_other_arms_are_not_advised_as_positions(store, refusal):
    aloha = np.tile([0.0, -0.96, 1.16, 0.0, -0.3, 0.0, 0.0] + 0.3 * SHARE, 2)
    message = refusal(store("take.h5", {"action": aloha, "observations/qpos": aloha}))
    assert "do not seem to be a Franka's" in message
    assert "sdsrm train" not in message


def test_the_hands_poses_do_not_take_the_flanges_name(store, refusal, joints):
    path, options = store("take.npz", {"q": joints}), {"rate": 50, "robot": "panda"}
    message = refusal(path, tool_frame="panda_link8", **options)
    values = [*map(float, re.search("which is (.*) for the flange", message)[1].split())]
    to_flange = Pose(values[:3], values[3:])
    (flange,) = load_demos(path, tool_frame="panda_link8", tool_transform=to_flange, **options)
    (hand,) = load_demos(path, tool_frame="fer_hand_tcp", **options)
    tcp = Rotation.from_quat(flange.quaternions.copy()).apply([0, 0, 0.1034]) + flange.positions
    np.testing.assert_allclose(tcp, hand.positions, atol=1e-9)
