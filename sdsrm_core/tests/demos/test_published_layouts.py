"""Layouts in which labs publish demonstrations. Each moves 5 cm along y with the tool down."""

import json

import numpy as np
import pytest

from sdsrm_core import Pose, Robot, SdsrmWarning, load_demos, train

pytestmark = pytest.mark.filterwarnings("error::sdsrm_core.SdsrmWarning")

TIMES = np.linspace(0.0, 1.0, 21)
PATH = np.array([0.45, 0.1, 0.25]) + np.outer(TIMES, [0.0, 0.05, 0.0])
END = Pose(PATH[-1], [1, 0, 0, 0])
RATE, WXYZ = {"rate": 20}, {"quaternion_order": "wxyz"}
IN_MM_AND_DEG = {"position_unit": "mm", "angle_unit": "deg"}


def constant(*values):
    return np.tile(np.array(values, float), (len(TIMES), 1))


DOWN, DOWN_W_FIRST, HALF_TURN = constant(1, 0, 0, 0), constant(0, 1, 0, 0), constant(np.pi, 0, 0)
MATRICES = np.insert(constant(1, 0, 0, 0, -1, 0, 0, 0, -1), [3, 6, 9], PATH, axis=1)
RTDE = ",".join(f"{kind}_TCP_pose_{i}" for kind in ("target", "actual") for i in range(6))

# The header, the delimiter, the columns, and the options that are asked for.
TEXTS = {
    "rotation vectors": ("", " ", [PATH, HALF_TURN], RATE | {"rotation": "rotvec"}),
    "Universal Robots": (
        f"timestamp,{RTDE}",
        " ",
        [TIMES, PATH / 2, HALF_TURN, PATH, HALF_TURN],
        {},
    ),
    "roll, pitch and yaw": (
        "timestamp,x,y,z,roll,pitch,yaw",
        ",",
        [TIMES, 1000 * PATH, constant(180, 0, 0)],
        IN_MM_AND_DEG,
    ),
    "3x4 matrices": ("", " ", [MATRICES], RATE),
    "positions": ("t,x,y,z", ",", [TIMES, PATH], {"fixed_orientation": [1, 0, 0, 0]}),
    "unnamed positions": ("", ",", [PATH], RATE | {"fixed_orientation": [1, 0, 0, 0]}),
    "names that differ in case": (
        "Time,X,Y,Z,x,y,z,w",
        ",",
        [TIMES, PATH, DOWN],
        {"position_from": "X,Y,Z", "orientation_from": "x,y,z,w"},
    ),
    "another name for the time": ("t_robot,x,y,z,qx,qy,qz,qw", ",", [TIMES, PATH, DOWN], {}),
    "the quaternion first": (
        "",
        "\t",
        [DOWN_W_FIRST, PATH, TIMES],
        WXYZ | {"position_from": "5-7", "orientation_from": "1-4", "time_from": "8"},
    ),
}
ARRAYS = {
    "traj and ori": (
        "take.npz",
        {"traj": PATH.T, "ori": DOWN_W_FIRST.T, "grip": 0 * TIMES[None]},
        RATE | WXYZ,
    ),
    "with a prefix": (
        "take.npz",
        {"training_traj": PATH, "training_ori": DOWN_W_FIRST, "training_delta": 0 * PATH},
        RATE | WXYZ,
    ),
    "transposed": (
        "take.npz",
        {"t": TIMES, "position": PATH.T, "quaternion": DOWN_W_FIRST.T},
        WXYZ,
    ),
    "takes": (
        "take.h5",
        {
            f"take_{n}/{k}": a
            for n in (1, 2)
            for k, a in {"t": TIMES, "ee_pos": PATH, "ee_quat_xyzw": DOWN}.items()
        },
        {},
    ),
    "MATLAB": (
        "take.mat",
        {"position": PATH.T, "quaternion": DOWN.T, "dt": 0.05},
        {"quaternion_order": "xyzw"},
    ),
    "JSON": (
        "take.json",
        dict(zip(["t", *"xyz", "qx", "qy", "qz", "qw"], [TIMES, *PATH.T, *DOWN.T], strict=True)),
        {},
    ),
    "numbered from one": (
        "take.json",
        {"timestamp": TIMES}
        | {f"tcp_{axis}": row for axis, row in zip("xyz", PATH.T, strict=True)}
        | {f"tcp_q{i + 1}": row for i, row in enumerate(DOWN_W_FIRST.T)},
        WXYZ,
    ),
}


@pytest.fixture
def text(as_text, save):
    def write(header, delimiter, columns):
        return save(as_text(header, np.column_stack(columns).tolist(), delimiter))

    return write


@pytest.fixture
def check(refusal, follow_advice):
    def check(path, options):
        demos = load_demos(path, **options)
        assert [demo.duration for demo in demos] == pytest.approx([1.0] * len(demos))
        skills = [train(demos)]
        if options:
            assert all(f"--{keyword.replace('_', '-')}" in refusal(path) for keyword in options)
            skills.append(follow_advice(path)[1])
        for skill in skills:
            assert skill.goal.distance_to(END) + skill.goal.angle_to(END) < 1e-6

    return check


@pytest.mark.parametrize("layout", TEXTS)
def test_text(layout, text, check):
    *content, options = TEXTS[layout]
    check(text(*content), options)


@pytest.mark.parametrize("layout", ARRAYS)
def test_arrays(layout, store, check):
    *content, options = ARRAYS[layout]
    check(store(*content), options)


def test_joints(text, joints, follow_advice):
    path = text("time,q1,q2,q3,q4,q5,q6,q7", ",", [np.arange(101) / 50, joints])
    message, skill = follow_advice(path)
    assert "--robot panda" in message
    assert skill.goal.distance_to(Robot.named("panda").pose(joints[-1])) < 1e-6


def test_a_table_that_is_only_assumed_to_be_tum(text):
    path = text("", " ", [TIMES, PATH, DOWN_W_FIRST])
    with pytest.warns(SdsrmWarning, match="--quaternion-order"):
        load_demos(path)
    assert load_demos(path, **WXYZ)[0].pose(-1) == END


def test_two_arms(store, follow_advice):
    both = {"traj": np.hstack([PATH, PATH + 0.1]).T, "ori": np.hstack([DOWN_W_FIRST] * 2).T}
    message, skill = follow_advice(
        store("take.npz", both), "--rate", 20, "--quaternion-order", "wxyz"
    )
    assert "two arms" in message
    assert skill.goal.distance_to(END) + skill.goal.angle_to(END) < 1e-6


def test_seven_other_columns(text, refusal):
    message = refusal(text("", " ", [PATH, PATH, 50 + TIMES]))
    assert "is not a pose" in message
    assert "line 1" not in message


def test_ros2_topic_echo_that_lost_messages(as_text, save):
    notice = "A message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---\n"
    rows = [[7, round(t * 5e8), "base", *p, 1, 0, 0, 0] for t, p in zip(TIMES, PATH, strict=True)]
    (demo,) = load_demos(save(notice + as_text("", rows[:9]) + notice + as_text("", rows[9:])))
    assert (len(demo.times), demo.pose(-1)) == (21, END)
    assert "a message was lost" in " ".join(demo.notes)


def test_a_folder_with_other_files_beside_its_recordings(text, store, save, tmp_path):
    name, content, _ = ARRAYS["JSON"]
    store(name, content).rename(tmp_path / "other.json")
    save(json.dumps({"position": [0, 0, 1], "camera": "left"}), "settings.json")
    with pytest.warns(SdsrmWarning, match="settings.json"):
        assert len(load_demos(tmp_path)) == 1
    text(*TEXTS["another name for the time"][:3])
    store(name, content)
    save("damaged", "pictures.h5")
    with pytest.warns(SdsrmWarning) as caught:
        assert [demo.source[-4:] for demo in load_demos(tmp_path)] == ["json", ".csv"]
    assert len(caught) == 3
