"""Calibration as a run: its file and its refusals on the bench, and its start and stop live."""

import errno
from array import array
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml
from bench import CELL, Bench, Stored, situation
from rig import HOME, Outcome, assert_rejected, speed_of
from test_whole_arm import among

from sdsrm_core import Obstacle, SdsrmError
from sdsrm_core.calibration import CalibrationResult
from sdsrm_core.robot import franka
from sdsrm_ros.executor.requests.calibration import CalibrationHandler
from sdsrm_ros.executor.running.supervisor import Ending

ARRIVED = Ending(Outcome.ARRIVED, "Arrived.")
FRICTION = CELL.robot.friction


def planned(folder, here=None):
    return Stored(here or among(), folder=folder).planned(CalibrationHandler)


def result_after(ending, handler):
    handler.generator.result = lambda: CalibrationResult(FRICTION, 0.0, (0.0, 0.0, 0.0))
    return handler.result(SimpleNamespace(ending=ending))


def test_a_run_measures_the_states_torques_writes_the_file_and_says_that_the_load_is_wrong(
    tmp_path,
):
    handler = planned(tmp_path)
    step = handler.generator.step
    handler.generator.step = lambda dt, measured=None: step(40 * dt, measured)  # A minute is long.
    bench, before = Bench(motion=handler.generator), np.array(franka.HOME)
    weight = 0.3 * 9.81 * CELL.robot.jacobians(before)[2]
    while not bench.let_pass(0.001, periods=1):
        joints = np.array(bench.sent[-1].joints)
        bench.state.joint_positions = array("d", joints)
        bench.state.joint_torques = array("d", np.sign(joints - before) * FRICTION + weight)
        before = joints
    result = handler.result(bench.run)
    assert (result.success, result.outcome) == (True, Outcome.ARRIVED), result.message
    with open(result.path) as file:
        written = yaml.safe_load(file)["/**/sdsrm_controller"]["ros__parameters"]["friction"]
    assert written == pytest.approx(FRICTION, abs=0.01)
    assert result.load_mass == pytest.approx(0.3, abs=0.01)
    assert "The load is wrong" in handler.warnings[0]

    twists = np.array([each.twist for each in bench.sent]).reshape(-1, 2, 3)
    assert all(np.linalg.norm(twists, axis=2).max(axis=0) <= (0.1, 0.2))


def test_no_earlier_file_is_lost(tmp_path):
    (tmp_path / "calibration_007.yaml").write_text("earlier")
    paths = [result_after(ARRIVED, planned(tmp_path)).path for _ in range(2)]
    assert paths == [str(tmp_path / f"calibration_00{number}.yaml") for number in (8, 9)]
    assert (tmp_path / "calibration_007.yaml").read_text() == "earlier"


def test_a_file_that_another_arm_writes_at_the_same_time_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "calibration_001.yaml").write_text("the other's")
    monkeypatch.setattr(Path, "iterdir", lambda _: iter(()))  # It came after the listing.
    assert result_after(ARRIVED, planned(tmp_path)).path == str(tmp_path / "calibration_002.yaml")
    assert (tmp_path / "calibration_001.yaml").read_text() == "the other's"


def test_a_full_disk_leaves_no_empty_file(tmp_path, monkeypatch):
    def write_text(path, text):
        raise OSError(errno.ENOSPC, "No space left")

    handler = planned(tmp_path / "new" / "skills")
    monkeypatch.setattr(Path, "write_text", write_text)
    result = result_after(ARRIVED, handler)
    assert (result.outcome, result.path) == (Outcome.INTERRUPTED, "")
    assert "No space left" in result.message and not list((tmp_path / "new" / "skills").iterdir())


@pytest.mark.parametrize("kind", ["linear", "angular"])
@pytest.mark.parametrize(("name", "order"), [("speed", 0), ("acceleration", 1)])
def test_it_asks_for_the_limits_that_its_swings_need_and_not_for_much_more(
    tmp_path, kind, name, order
):
    calibration, dt = planned(tmp_path).generator, 0.05
    twists = []
    while not calibration.done:
        twists.append(calibration.step(dt).twist.reshape(2, 3)[int(kind == "angular")])
    used = np.linalg.norm(np.diff(twists, order, axis=0), axis=1).max() / dt**order
    planned(tmp_path, among(**{f"limits.{kind}_{name}": 2.0 * used}))
    with pytest.raises(SdsrmError, match=f"{kind}_{name}"):
        planned(tmp_path, among(**{f"limits.{kind}_{name}": 0.99 * used}))


def test_the_feedback_follows_the_run_and_a_sagging_tool_still_arrives(tmp_path):
    handler = planned(tmp_path, among(arrival_timeout=7.0))
    bench = Bench(motion=handler.generator)
    bench.let_pass(0.1)
    assert 0.0 < handler.feedback(bench.run).progress < 0.01
    usual, arrival = handler.situation.settings.arrival, handler.arrival
    assert arrival.distance > usual.distance and arrival.angle > usual.angle
    assert arrival.timeout == 7.0


def test_measurements_that_give_no_fit_write_no_file(tmp_path):
    result = planned(tmp_path).result(SimpleNamespace(ending=ARRIVED))
    assert result.outcome == Outcome.NOT_REACHED and not list(tmp_path.iterdir())


def test_a_calibration_that_is_cut_short_or_blocked_writes_no_file(tmp_path):
    lost = result_after(Ending(Outcome.ARM_LOST, "A reflex."), planned(tmp_path))
    assert (lost.success, lost.outcome) == (False, Outcome.ARM_LOST)

    handler = planned(tmp_path)
    bench = Bench(motion=handler.generator)
    bench.place = lambda _: HOME
    bench.let_pass(3.0)
    blocked = handler.result(bench.run)
    assert (blocked.success, blocked.outcome) == (False, Outcome.NOT_REACHED)
    assert "did not follow" in blocked.message
    assert not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_written_is_found_beforehand_or_the_figures_are_told(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SdsrmError, match="skills_dir"):
        planned(tmp_path / "file" / "skills")
    handler = planned(tmp_path / "gone")
    (tmp_path / "gone").rmdir()
    result = result_after(ARRIVED, handler)
    assert not result.success
    assert "[0.27, 0.44," in result.message


def changed(change):
    here = among()
    change(here.reading.state)
    return here


@pytest.mark.parametrize(
    ("here", "cause"),
    [
        (among(**{"limits.linear_speed": 0.05}), "linear_speed of 0.1"),
        (among(**{"limits.angular_acceleration": 0.1}), "angular_acceleration"),
        (among(**{"workspace.lower": [-1.0, -1.0, 0.47]}), "outside the workspace"),
        (among(Obstacle.box("table", (0.3, 0.3, 0.1), (0.35, 0.0, 0.4))), "'table'"),
        (situation(), "cannot be calibrated"),
        (changed(lambda state: setattr(state.commanded_wrench.force, "z", 5.0)), "still holds"),
        (changed(lambda state: setattr(state, "joint_torques", [])), "no joint torques"),
    ],
)
def test_refusals(tmp_path, here, cause):
    with pytest.raises(SdsrmError, match=cause):
        planned(tmp_path, here)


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
