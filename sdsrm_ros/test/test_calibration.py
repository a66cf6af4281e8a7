"""Calibration as a run: its file and its refusals on the bench, and its start and stop live."""

from array import array
from dataclasses import replace

import numpy as np
import pytest
import yaml
from bench import ARM, Bench
from rig import HOME, Outcome, assert_rejected, speed_of
from test_whole_arm import situation

from sdsrm_core import Obstacle, SdsrmError
from sdsrm_core.calibration import CalibrationResult
from sdsrm_ros.executor import calibrating, verdict
from sdsrm_ros.executor.settings import make_settings
from sdsrm_ros.executor.supervisor import Ending

ARRIVED = Ending(Outcome.ARRIVED, "Arrived.")
FRICTION = ARM.robot.friction


class Finished:
    def result(self):
        return CalibrationResult(FRICTION, 0.0, (0.0, 0.0, 0.0))


def test_a_run_measures_the_states_torques_writes_the_file_and_says_that_the_load_is_wrong(
    tmp_path,
):
    calibration = verdict.start_calibration(situation(), ARM)
    step = calibration.step
    calibration.step = lambda dt, measured=None: step(40 * dt)  # A minute is too long.
    bench, weight = Bench(motion=calibration), 0.3 * 9.81 * ARM.robot.jacobians(ARM.joints)[2]
    before = ARM.joints
    while not (ending := bench.let_pass(0.001, periods=1)):
        joints = np.array(bench.sent[-1].joints)
        bench.state.joint_positions = array("d", joints)
        bench.state.joint_torques = array("d", np.sign(joints - before) * FRICTION + weight)
        before = joints
    result = calibrating.conclude(calibration, ending, tmp_path)
    assert (result.success, result.outcome) == (True, Outcome.ARRIVED), result.message
    with open(result.path) as file:
        written = yaml.safe_load(file)["/**/sdsrm_controller"]["ros__parameters"]["friction"]
    assert written == pytest.approx(FRICTION, abs=0.01)
    assert result.load_mass == pytest.approx(0.3, abs=0.01)
    assert "The load is wrong" in result.warnings[0]
    assert result.message.endswith(result.warnings[0])

    twists = np.array([each.twist for each in bench.sent]).reshape(-1, 2, 3)
    assert all(np.linalg.norm(twists, axis=2).max(axis=0) <= (0.1, 0.2))


def test_no_earlier_file_is_lost(tmp_path):
    (tmp_path / "calibration_007.yaml").write_text("earlier")
    paths = [calibrating.conclude(Finished(), ARRIVED, tmp_path).path for _ in range(2)]
    assert paths == [str(tmp_path / f"calibration_00{number}.yaml") for number in (8, 9)]
    assert (tmp_path / "calibration_007.yaml").read_text() == "earlier"


def test_a_calibration_that_is_cut_short_or_held_writes_no_file(tmp_path):
    lost = calibrating.conclude(Finished(), Ending(Outcome.ARM_LOST, "A reflex."), tmp_path)
    assert (lost.success, lost.outcome) == (False, Outcome.ARM_LOST)

    calibration = verdict.start_calibration(situation(), ARM)
    bench = Bench(motion=calibration)
    bench.place = lambda _: HOME
    held = calibrating.conclude(calibration, bench.let_pass(3.0), tmp_path)
    assert (held.success, held.outcome) == (False, Outcome.NOT_REACHED)
    assert "did not follow" in held.message
    assert not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_written_is_found_beforehand_or_the_figures_are_told(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SdsrmError, match="skills_dir"):
        calibrating.require_folder(tmp_path / "file" / "skills")
    result = calibrating.conclude(Finished(), ARRIVED, tmp_path / "gone")
    assert not result.success
    assert "[0.27, 0.44," in result.message


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"limits.linear_speed": 0.05}, "linear_speed of 0.1"),
        ({"limits.angular_acceleration": 0.1}, "angular_acceleration"),
        ({"workspace.lower": [-1.0, -1.0, 0.47]}, "outside the workspace"),
    ],
)
def test_it_keeps_to_the_executors_limits(parameters, cause):
    settings = make_settings(parameters)
    here = replace(situation(), limits=settings.limits, workspace=settings.workspace)
    with pytest.raises(SdsrmError, match=cause):
        verdict.start_calibration(here, ARM)


def test_it_keeps_clear_of_obstacles():
    here = situation(Obstacle.box("table", (0.3, 0.3, 0.1), (0.35, 0.0, 0.4)))
    with pytest.raises(SdsrmError, match="'table'"):
        verdict.start_calibration(here, here.arm)


def test_the_action_moves_the_arm_has_it_alone_and_can_be_stopped(rig):
    client = rig.client
    assert client.set_guiding(True).success
    assert_rejected(client.calibrate(), "being guided")
    assert client.set_guiding(False).success
    start = rig.assert_comes_to_rest()

    run = client.calibrate()
    run.wait_until(lambda feedback: feedback.progress > 0.0)
    rig.wait_for_state(lambda state: speed_of(state) > 0.02)
    assert_rejected(client.execute("there"), "Another run")
    assert client.stop().success
    assert run.result().outcome == Outcome.CANCELED
    assert rig.assert_comes_to_rest().distance_to(start) < 0.1
    assert not list(rig.skills_dir.glob("*.yaml"))
