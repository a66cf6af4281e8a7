"""Nodes that die, fall silent or never start. Each test breaks a graph of its own."""

import sys

import pytest
from rig import HOME, SLOW, THERE, Outcome, assert_rejected

from sdsrm_core import SdsrmError, Skill, load_demos
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.conversions import read_twist
from sdsrm_ros.demo.probe import CommandProbe

FAULTY_EXECUTOR = """
from sdsrm_ros.executor.displays.run import RunDisplay
from sdsrm_ros.programs import run_executor
RunDisplay.refresh = lambda _, run: run.commands > 200 and 1 / 0
run_executor()
"""


def test_when_the_executor_is_killed_in_mid_motion_the_arm_brakes_and_holds(new_rig):
    rig = new_rig()
    rig.launch("simulated_arm", "executor")
    rig.moving_run()
    rig.processes["executor"].kill()
    pose = rig.assert_comes_to_rest()
    assert pose.distance_to(THERE) > 0.01
    assert pose.distance_to(HOME) > 0.001


def test_when_the_recorder_is_killed_the_file_trains_and_a_new_one_holds_the_arm(new_rig):
    rig = new_rig()
    rig.launch("simulated_arm", "recorder", "trainer")
    assert rig.client.start_recording("cut").success
    rig.person.guide([THERE])
    rig.processes["recorder"].kill()
    rig.processes.pop("recorder").wait()

    # The trainer first waits to see that the recording does not go on.
    rig.client.wait_for(lambda: rig.client.train("cut").result().success, "a training")
    assert Skill.load(rig.skills_dir / "cut.skill").goal.distance_to(HOME) > 0.1
    # A person may be holding the arm, so it stays free until it is told otherwise.
    rig.assert_comes_to_rest(ImpedanceState.GUIDING)
    rig.launch("recorder")
    assert "Nothing is being recorded" in rig.client.stop_recording().message
    rig.assert_comes_to_rest()


def test_a_state_that_never_came_or_stops_is_reported(new_rig):
    rig = new_rig()
    client = rig.client
    rig.start("executor")  # In real time, where a silent arm is not a paused one.
    rig.start("recorder")
    rig.wait_until_ready()
    run, refusal = client.execute("there"), client.start_recording("lost")
    assert_rejected(run, "no state of the arm")
    assert not refusal.success
    assert "No state of the arm" in refusal.message

    rig.launch("simulated_arm")
    with CommandProbe(client) as probe:
        run = rig.first_slow_run()
        with rig.frozen("simulated_arm"):
            assert run.result().outcome == Outcome.ARM_LOST
        # The result can overtake the last commands.
        client.wait_for(lambda: not any(read_twist(probe.arrivals[-1].command.twist)), "a stop")
    assert "stopped arriving" in run.result().message
    rig.assert_comes_to_rest()

    assert client.start_recording("lost").success
    rig.let_pass(0.3)
    with rig.frozen("simulated_arm"):
        client.wait_for(lambda: "cut short" in rig.log("recorder"), "the recorder to notice")
    response = client.stop_recording()
    assert not response.success
    assert "stopped arriving" in response.message
    assert load_demos([response.path])[0].duration > 0.0
    rig.assert_comes_to_rest()


def test_simulated_time_without_a_clock_and_a_simulator_that_ends_are_reported(new_rig):
    rig = new_rig()
    rig.start("simulated_arm")
    rig.start("executor", use_sim_time=True)
    rig.wait_until_ready()
    rig.client.wait_for(lambda: rig.client.plan("there").success, "a plan for the new arm")
    assert "/clock" in rig.client.execute("there").result().message

    rig.assert_interrupts_cleanly("simulated_arm")
    rig.launch("simulated_arm")
    run = rig.first_slow_run()
    with rig.frozen("simulated_arm"):
        run.cancel()
        assert run.result().outcome == Outcome.CANCELED
    rig.assert_comes_to_rest()
    run = rig.first_slow_run()
    rig.assert_interrupts_cleanly("simulated_arm")
    assert run.result().outcome == Outcome.ARM_LOST


def test_without_an_executor_a_hold_still_ends_guiding_and_a_recording(new_rig):
    rig = new_rig()
    rig.launch("simulated_arm", "recorder")
    assert rig.client.start_recording("alone").success
    rig.let_pass(0.1)
    assert load_demos([rig.client.hold().path])[0].duration > 0.0
    assert rig.client.free().success
    rig.wait_for_state(lambda state: state.mode == ImpedanceState.GUIDING)
    rig.client.timeout = 1.0
    with pytest.raises(SdsrmError, match=names.HOLD):
        rig.client.hold()
    rig.client.timeout = 60.0
    rig.assert_comes_to_rest()


def test_ctrl_c_ends_each_node_cleanly_and_the_arm_holds(new_rig):
    rig = new_rig()
    rig.launch()
    run = rig.slow_run()
    rig.assert_interrupts_cleanly("executor")
    assert run.result().outcome == Outcome.INTERRUPTED
    assert "shut down" in run.result().message
    rig.assert_comes_to_rest()

    path = rig.client.start_recording("interrupted").path
    rig.let_pass(0.1)
    rig.assert_interrupts_cleanly("recorder")
    rig.assert_comes_to_rest()
    assert load_demos([path])[0].duration > 0.0
    rig.assert_interrupts_cleanly("trainer")
    rig.assert_interrupts_cleanly("simulated_arm")


def test_a_bad_parameter_ends_a_node_with_one_message(new_rig):
    rig = new_rig()
    rig.start("executor", hold_timeout=-1.0)
    assert rig.processes["executor"].wait(rig.client.timeout) == 2
    assert "error: hold_timeout is -1.0." in rig.log("executor")
    assert "Traceback" not in rig.log("executor")


def test_a_fault_of_the_executors_own_brakes_the_arm_and_is_answered(new_rig, monkeypatch):
    rig = new_rig()
    faulty = rig.folder / "executor"
    faulty.write_text(f"#!{sys.executable}\n{FAULTY_EXECUTOR}")
    faulty.chmod(0o755)
    rig.start("simulated_arm", publish_clock=True)
    monkeypatch.setattr("sdsrm_ros.demo.graph.executable", lambda _: faulty)
    rig.launch("executor")
    result = rig.client.execute("there", speed=SLOW).result()
    assert result.outcome == Outcome.INTERRUPTED
    assert "ZeroDivisionError" in result.message
    rig.assert_stops_within(1.0)
    assert rig.client.plan("there").success
