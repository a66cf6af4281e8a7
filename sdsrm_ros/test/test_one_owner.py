"""One executor commands an arm, and anybody can stop it."""

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from rig import SLOW, Outcome, assert_rejected, speed_of

from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.demo.graph import PROGRAMS, Graph


def test_stop_brakes_the_run_and_answers_at_rest(rig):
    run = rig.moving_run()
    response = rig.client.stop()
    state = rig.client.state()
    assert (response.success, response.message) == (True, "The arm holds.")
    assert (state.mode, speed_of(state) < 0.01) == (ImpedanceState.HOLDING, True)
    assert run.result().outcome == Outcome.CANCELED
    assert names.STOP in run.result().message
    assert rig.client.stop().success
    rig.assert_goes_on(rig.slow_run())


def test_stop_ends_a_run_that_is_still_being_prepared(rig):
    name = rig.far_skill()
    with rig.frozen("simulated_arm"):
        run = rig.client.execute(name, speed=SLOW)
        rig.client.brake()
        rig.client.skills()
    assert run.result(timeout=10.0).outcome == Outcome.CANCELED
    assert run.feedback is None


def test_stop_does_not_say_that_a_moving_arm_holds(rig):
    rig.set_parameters(arrival_timeout=0.2)
    hold, commands = rig.client.state(), rig.publisher(ImpedanceCommand, names.COMMAND)
    command = ImpedanceCommand(
        pose=hold.reference,
        linear_stiffness=hold.linear_stiffness,
        angular_stiffness=hold.angular_stiffness,
    )
    # The world waits for a motion that is stamped by its clock, should this process stall.
    command.header.stamp, command.twist.linear.x = hold.header.stamp, 1e-6
    rig.client.node.create_timer(0.005, lambda: commands.publish(command))
    rig.wait_for_state(lambda state: state.mode == ImpedanceState.TRACKING)
    for refusal in (rig.client.stop(), rig.client.hold()):
        assert not refusal.success
        assert rig.client.node.get_name() in refusal.message


def test_a_running_arm_is_not_freed_and_hold_ends_a_run_or_guiding(rig):
    client, run = rig.client, rig.slow_run()
    assert "following commands" in client.free().message
    assert client.call(names.HOLD).message == "The arm holds."
    assert run.result().outcome == Outcome.CANCELED
    assert client.free().success
    rig.wait_for_state(lambda state: state.mode == ImpedanceState.GUIDING)
    assert client.call(names.HOLD).message == "The arm holds."
    assert client.state().mode == ImpedanceState.HOLDING


def test_another_publisher_of_commands_ends_a_run_and_blocks_the_next(rig):
    run, stray = rig.slow_run(), rig.client.node.get_name()
    rig.publisher(ImpedanceCommand, names.COMMAND)
    rig.assert_stops_within(3.0)
    assert run.result().outcome == Outcome.INTERRUPTED
    assert stray in run.result().message
    assert_rejected(rig.client.execute("there"), stray)


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_second_node_of_a_name_exits_and_disturbs_nothing(rig, tmp_path, program):
    run = rig.client.execute(rig.far_skill(), speed=SLOW / 4)
    with Graph(rig.namespace.strip("/"), tmp_path) as twins:
        twins.start(program)
        rig.client.wait_for(
            lambda: twins.processes[program].poll() is not None or "Ready" in twins.log(program),
            "the second node",
        )
        assert twins.processes[program].wait(20.0) == 2
        assert "is already running" in twins.log(program)
    assert rig.processes[program].poll() is None
    assert not run.done


def test_another_publisher_of_commands_is_reported_between_runs(rig):
    reports = rig.listen(DiagnosticArray, "/diagnostics")
    rig.publisher(ImpedanceCommand, names.COMMAND)
    stray = rig.client.node.get_name()
    rig.client.wait_for(lambda: any(stray in it.status[0].message for it in reports), "a report")
