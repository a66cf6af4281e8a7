import numpy as np
import pytest
from PIL import Image

from sdsrm_core import Robot, SdsrmError, load_demos, train
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.pictures.graphics import offscreen_backend

MEASURED = "measured_x measured_y measured_z"


def rms_error(table):
    errors = np.linalg.norm(table(MEASURED) - table("x y z"), axis=1)[table("progress") < 1]
    return np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize(("task", "arm"), [("pouring", "panda"), ("openbox", "fr3")])
def test_tracking_of_the_shared_tasks(sdsrm, shared_data, read_table, tmp_path, task, arm):
    file = shared_data / "robotasks" / f"{task}.npy"
    demos = load_demos(file, rate=100, position_unit="cm", quaternion_order="wxyz")
    train(demos[:3]).save(tmp_path / "a.skill")
    outcome = sdsrm("simulate", tmp_path / "a.skill", "--arm", arm, "-o", tmp_path / "a.csv")
    assert outcome.status == 0
    assert "chosen to suit" in outcome.out
    assert 0 < rms_error(read_table(tmp_path / "a.csv")) < 0.0015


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


@pytest.mark.parametrize("when", [[], ["--switch-at", 0.3]])
def test_a_goal_out_of_reach_is_refused_before_anything_is_simulated(sdsrm, skill, when):
    status, out, messages = sdsrm("simulate", skill, "--goal", "0.95 0 0.4 1 0 0 0", *when)
    assert (status, out) == (2, "")
    assert "out of its reach" in messages[-1]


def test_an_arm_that_gets_stuck_ends_the_run_and_says_so(sdsrm, skill):
    status, _, messages = sdsrm("simulate", skill, "--friction", 10)
    assert status == 1
    assert "got stuck" in messages[-1]


def test_it_begins_from_the_given_joints_on_the_given_arm(sdsrm, skill, read_table, tmp_path):
    joints = "-0.5 -0.4 0.2 -2.4 0.1 2 -2.6"
    options = ["--arm", "fr3", "--joints", *joints.split(), "-o", tmp_path / "a.csv"]
    outcome = sdsrm("simulate", skill, *options)
    assert (outcome.status, outcome.messages) == (0, [])
    assert "from the joints -0.500 -0.400 0.200 -2.400 0.100 2.000 -2.600\n" in outcome.out
    assert "chosen" not in outcome.out
    start = Robot.named("fr3").pose([float(joint) for joint in joints.split()])
    assert read_table(tmp_path / "a.csv")(MEASURED)[0] == pytest.approx(start.position, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--joints", "0 0 0"], "not seven finite numbers"),
        (["--joints", "0 0 0 -2 0 0.3 0", "--arm", "fr3"], "joint 6, at 0.300, is past its limit"),
        (["--joints", "0 0 0 -2 0 2 0.8", "--start", "0.4 0 0.4 1 0 0 0"], "from the start"),
        (["--obstacles", "none.yaml"], "cannot be read"),
        (["--seed", "-1"], "seed is -1"),
    ],
)
def test_wrong_joints_and_obstacles_are_refused(sdsrm, skill, options, message):
    status, _, messages = sdsrm("simulate", skill, *options)
    assert status == 2
    assert message in messages[-1]


def obstacles(folder, shape):
    (folder / "cell.yaml").write_text(f"obstacles: [{{name: thing, {shape}}}]")
    return "--obstacles", folder / "cell.yaml"


def test_an_obstacle_in_the_way_is_refused_and_a_taught_touch_is_not(sdsrm, skill, tmp_path):
    ball = obstacles(tmp_path, "shape: sphere, radius: 0.03, position: [0.45, 0, 0.35]")
    status, _, messages = sdsrm("simulate", skill, *ball)
    assert status == 2
    assert "would strike the obstacle 'thing'" in messages[-1]
    plate = "shape: cylinder, radius: 0.1, length: 0.1, position: [0.5, 0.1, 0.242]"
    assert sdsrm("simulate", skill, *obstacles(tmp_path, plate))[::2] == (0, [])


@pytest.mark.parametrize(
    ("push", "message"),
    [((0, 0, 45, 0, 0, 0), "stopped by reflex at 0.00 s"), ((0, -14, 0, 0, 0, 0), "struck thing")],
    ids=["reflex", "strike"],
)
def test_a_mishap_gives_status_1(sdsrm, skill, monkeypatch, tmp_path, push, message):
    step = SimulatedArm.step

    def pushed(arm):
        arm.push(push if arm.time < (0.002 if push[2] else 0.3) else np.zeros(6))
        step(arm)

    monkeypatch.setattr(SimulatedArm, "step", pushed)
    wall = obstacles(tmp_path, "shape: box, size: [0.1, 0.1, 0.1], position: [0.4, -0.256, 0.44]")
    status, _, messages = sdsrm("simulate", skill, *(() if push[2] else wall))
    assert status == 1
    assert message in messages[0]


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
