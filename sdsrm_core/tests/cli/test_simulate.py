import numpy as np
import pytest
from PIL import Image

from sdsrm_core import SdsrmError, load_demos, train
from sdsrm_core.sim.pictures.graphics import offscreen_backend

MEASURED = "measured_x measured_y measured_z"


def rms_error(table):
    errors = np.linalg.norm(table(MEASURED) - table("x y z"), axis=1)[table("progress") < 1]
    return np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize(
    ("task", "limit"),
    [("bottle2shelf", 0.003), ("obstaclerotate", 0.003), ("pouring", 0.003), ("openbox", 0.005)],
)
def test_tracking_of_the_shared_tasks(sdsrm, shared_data, read_table, tmp_path, task, limit):
    file = shared_data / "robotasks" / f"{task}.npy"
    demos = load_demos(file, rate=100, position_unit="cm", quaternion_order="wxyz")
    train(demos[:3], stiffness="constant").save(tmp_path / "a.skill")
    outcome = sdsrm("simulate", tmp_path / "a.skill", "-o", tmp_path / "a.csv")
    assert (outcome.status, outcome.messages) == (0, [])
    assert 0 < rms_error(read_table(tmp_path / "a.csv")) < limit


def test_friction_shows_in_the_measured_pose(sdsrm, skill, read_table, tmp_path):
    errors = []
    for friction in (0, 1):
        assert sdsrm("simulate", skill, "--friction", friction, "-o", tmp_path / "a").status == 0
        errors.append(rms_error(read_table(tmp_path / "a")))
    assert errors[1] > 3 * errors[0]


def test_a_soft_arm_with_much_friction_does_not_stall(sdsrm, shared_data, tmp_path):
    file = shared_data / "robotasks" / "openbox.npy"
    demos = load_demos(file, rate=100, position_unit="cm", quaternion_order="wxyz")
    train(demos[:3]).save(tmp_path / "a.skill")
    assert sdsrm("simulate", tmp_path / "a.skill", "--friction", 1.0).status == 0


def test_a_start_behind_the_base_and_a_switched_goal(sdsrm, skill, read_table, tmp_path):
    options = ["--start", "-0.1 -0.45 0.4 -1 0 0 0", "--goal", "0.4 -0.1 0.3 1 0 0 0"]
    outcome = sdsrm("simulate", skill, *options, "--switch-at", 0.3, "-o", tmp_path / "a.csv")
    assert (outcome.status, outcome.messages) == (0, [])
    table = read_table(tmp_path / "a.csv")
    assert table(MEASURED)[0] == pytest.approx([-0.1, -0.45, 0.4], abs=1e-6)
    assert table(MEASURED)[-1] == pytest.approx([0.4, -0.1, 0.3], abs=1e-3)
    assert table("measured_qx") == pytest.approx(table("qx"), abs=0.01)


def test_a_goal_that_the_arm_cannot_reach_ends_the_run_and_says_so(sdsrm, skill):
    status, _, messages = sdsrm("simulate", skill, "--goal", "0.95 0 0.4 1 0 0 0")
    assert status == 1
    assert "got stuck" in messages[-1]


def test_the_viewer_says_that_there_is_no_display(sdsrm, skill, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    for variable in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(variable, raising=False)
    status, _, messages = sdsrm("simulate", skill, "--view")
    assert status == 2
    assert "DISPLAY is not set" in messages[0]


def test_a_video_says_that_there_is_no_opengl(sdsrm, skill, monkeypatch, tmp_path):
    monkeypatch.setenv("MUJOCO_GL", "disable")
    status, _, messages = sdsrm("simulate", skill, "--video", tmp_path / "a.mp4")
    assert status == 2
    assert "MUJOCO_GL" in messages[0]


def test_the_video_shows_the_arm_moving(sdsrm, skill, tmp_path):
    try:
        offscreen_backend()
    except SdsrmError as error:
        pytest.skip(str(error))
    assert sdsrm("simulate", skill, "--speed", 2, "--video", tmp_path / "a.gif").status == 0
    with Image.open(tmp_path / "a.gif") as video:
        first = np.array(video.convert("L"), dtype=int)
        video.seek(video.n_frames - 1)
        last = np.array(video.convert("L"), dtype=int)
    assert np.mean(np.abs(last - first) > 50) > 0.005
