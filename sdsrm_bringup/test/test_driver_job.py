"""Through each real driver: a taught skill, a reflex, and the way back. The tests run in order."""

import os
import signal
import subprocess

import launching
import pytest
from control_unit.protocol import Mode
from rehearsal import ARMS, Rehearsal
from simulated_job import GENTLE

from sdsrm_bringup.drivers import DRIVERS
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.client import require_success
from sdsrm_ros.demo import steps
from sdsrm_ros.demo.person import Person

RECOVER = f"ros2 service call /{launching.NAMESPACE}/sdsrm_arm/recover std_srvs/srv/Trigger"


@pytest.fixture(scope="module", params=ARMS)
def rehearsal(request, tmp_path_factory):
    with Rehearsal(request.param, tmp_path_factory.mktemp(request.param)) as rehearsal:
        rehearsal.start()
        rehearsal.person = Person(rehearsal.client, duration=3.0, **GENTLE)
        yield rehearsal


def typed(command):
    """What a command prints."""
    options = {"stdout": subprocess.PIPE, "text": True, "timeout": launching.MAX_WAIT}
    return subprocess.run(command.split(), check=True, **options).stdout


def refusal(client):
    """Why a run cannot start, once the nodes have heard of a way back."""

    def told():
        result = client.execute(steps.NAME).result()
        return not result.success and RECOVER in result.message and result.message

    return client.wait_for(told, "the fault")


def strike(rehearsal):
    rehearsal.person.push([0.0, 0.0, 45.0, 0.0, 0.0, 0.0])
    rehearsal.client.wait_for(lambda: rehearsal.report()["mode"] == Mode.REFLEX, "the reflex")
    rehearsal.person.let_go()


def priorities(rehearsal, program):
    threads = map(int, os.listdir(f"/proc/{rehearsal.pid_of(program)}/task"))
    return {os.sched_getparam(thread).sched_priority for thread in threads}


def test_a_taught_skill_arrives_at_a_new_goal_with_smooth_torques(rehearsal):
    client = rehearsal.client
    steps.teach(client, rehearsal.person)
    before = rehearsal.report()
    run = client.execute(steps.NAME)
    run.wait_until(lambda feedback: feedback.progress > 0.3)
    if "Real-time priority is not allowed" not in rehearsal.log:
        assert priorities(rehearsal, "executor") == {19, 20}
        assert min(priorities(rehearsal, "ros2_control_node")) == 30
        assert len(os.sched_getaffinity(rehearsal.pid_of("executor"))) == 1
    require_success(client.set_goal(steps.NEW_GOAL))
    require_success(run.result())
    after, error = rehearsal.report(), client.pose().distance_to(steps.NEW_GOAL)
    limited, commands = (after[key] - before[key] for key in ("rate_limited", "commands"))
    print(f"figure: {rehearsal.arm}, {1000 * error:.1f} mm from the new goal")
    print(f"figure: {rehearsal.arm}, {limited} of {commands} cycles at the rate limit")
    assert priorities(rehearsal, "executor") == {0}
    assert os.sched_getaffinity(rehearsal.pid_of("executor")) == os.sched_getaffinity(0)
    assert error < 0.01
    assert after["reflexes"] == []
    assert limited < 0.005 * commands


def test_recovery_leaves_a_running_arm_alone(rehearsal):
    assert "on already" in typed(RECOVER)
    assert rehearsal.log.count("Connecting to robot") == 1


def test_a_reflex_aborts_the_run_and_the_command_that_it_names_recovers(rehearsal):
    client = rehearsal.client
    rehearsal.person.move_to(steps.START)
    run = client.execute(steps.NAME)
    run.wait_until(lambda feedback: feedback.progress > 0.2)
    strike(rehearsal)
    result = run.result()
    assert result.outcome == ExecuteSkill.Result.ARM_LOST
    for message in (result.message, refusal(client), client.start_recording("other").message):
        assert "reflex: cartesian_reflex" in message
        assert RECOVER in message
    assert rehearsal.report()["mode"] == Mode.REFLEX

    assert "success=True" in typed(RECOVER)
    stopped_at = client.pose()
    for _ in range(200):
        assert client.state().mode == ImpedanceState.HOLDING
    assert client.pose().distance_to(stopped_at) < 2e-3
    require_success(client.execute(steps.NAME).result())


def test_recovery_is_refused_until_the_user_stop_is_released(rehearsal):
    rehearsal.set_user_stop(True)
    assert "user stop is pressed" in refusal(rehearsal.client)
    answer = typed(RECOVER)
    assert "success=False" in answer
    assert "user stop is pressed" in answer
    rehearsal.set_user_stop(False)
    assert rehearsal.report()["mode"] == Mode.IDLE
    assert "success=True" in typed(RECOVER)
    assert rehearsal.report()["mode"] == Mode.MOVE


def test_the_fr3_drivers_own_recovery_clears_the_fault_too(rehearsal):
    if rehearsal.arm != "fr3":
        pytest.skip("recovery in place hangs the Panda's driver")
    strike(rehearsal)
    refusal(rehearsal.client)
    home, messages = f"/{launching.NAMESPACE}", DRIVERS["fr3"].package("msgs")
    manager = f"ros2 service call {home}/controller_manager/%s controller_manager_msgs/srv/%s"
    typed(
        f"ros2 action send_goal {home}/action_server/error_recovery "
        f"{messages}/action/ErrorRecovery {{}}"
    )
    typed(
        manager % ("set_hardware_component_state", "SetHardwareComponentState")
        + ' {"name":"FrankaHardwareInterface","target_state":{"id":3}}'
    )
    typed(
        manager % ("switch_controller", "SwitchController")
        + ' {"activate_controllers":["sdsrm_controller"],"strictness":2}'
    )
    client = rehearsal.client
    client.wait_for(lambda: client.start_recording("other").success, "the fault to clear")
    require_success(client.stop_recording(discard=True))


def test_the_launch_fails_with_its_controller_manager(rehearsal):
    os.kill(rehearsal.pid_of("ros2_control_node"), signal.SIGKILL)
    assert "controller manager has ended" in rehearsal.last_line_of_failure()
