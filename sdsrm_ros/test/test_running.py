"""A run from its start to its end, on the live graph."""

import time

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from rig import GOALS, HOME, SLOW, THERE, Outcome, arc, assert_rejected, skill_between, speed_of
from rosgraph_msgs.msg import Clock

from sdsrm_core import Limits, SdsrmWarning, train
from sdsrm_core.sim import BASE_FRAME
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.conversions import read_pose, read_seconds, read_twist
from sdsrm_ros.demo.probe import CommandProbe


def until_at_rest(rig, probe):
    """The commands of a run, of which the last must ask for rest. The result can overtake it."""
    rig.client.wait_for(lambda: not any(read_twist(probe.arrivals[-1].command.twist)), "a stop")
    return [arrival.command for arrival in probe.arrivals]


def test_a_name_alone_runs_the_skill_from_the_measured_pose_to_its_goal(rig):
    name, start = rig.far_skill(), rig.assert_comes_to_rest()
    with CommandProbe(rig.client) as probe:
        run = rig.client.execute(name)
        result = run.result()
        commands = until_at_rest(rig, probe)

    assert result.success, result.message
    assert (result.outcome, run.status) == (Outcome.ARRIVED, GoalStatus.STATUS_SUCCEEDED)
    assert rig.assert_comes_to_rest().distance_to(GOALS[name]) < 0.005
    assert read_pose(run.feedback.goal.pose).distance_to(GOALS[name]) < 1e-6
    assert read_pose(commands[0].pose).distance_to(start) < 0.002
    assert {command.header.frame_id for command in commands} == {BASE_FRAME}
    assert max(np.linalg.norm(read_twist(command.twist)) for command in commands) > 0.05
    assert np.allclose(commands[-1].linear_stiffness, 1000 * np.eye(3).ravel(), atol=5)
    assert np.allclose(commands[-1].angular_stiffness, 150 * np.eye(3).ravel(), atol=1)


def test_cancel_brakes_smoothly(rig):
    with CommandProbe(rig.client) as probe:
        run = rig.moving_run()
        run.cancel()
        result = run.result()
        commands = until_at_rest(rig, probe)

    assert (result.outcome, run.status) == (Outcome.CANCELED, GoalStatus.STATUS_CANCELED)
    assert result.position_error > 0.01
    times = np.array([read_seconds(command.header.stamp) for command in commands])
    velocities = np.array([read_twist(command.twist)[:3] for command in commands])
    assert np.all(np.linalg.norm(np.diff(velocities, axis=0), axis=1) <= 5.01 * np.diff(times))
    rig.assert_comes_to_rest()


def test_runs_that_are_cancelled_at_once_leave_the_executor_ready(rig):
    before, name = rig.assert_comes_to_rest(), rig.far_skill()
    for _ in range(4):
        run = rig.client.execute(name, speed=SLOW)
        run.cancel()
        assert run.result().outcome == Outcome.CANCELED
    assert rig.assert_comes_to_rest().distance_to(before) < 0.02


def test_success_waits_for_the_measured_pose(rig):
    rig.person.push([0, 0, -8, 0, 0, 0])  # 8 mm at the goal's stiffness
    run = rig.client.execute(rig.far_skill())
    run.wait_until(lambda feedback: feedback.progress == 1.0)
    rig.let_pass(0.7)
    assert not run.done
    rig.person.let_go()
    assert run.result().success


def test_an_arm_that_cannot_reach_the_goal_aborts_with_the_distance_left(rig):
    rig.set_parameters(arrival_timeout=0.3)
    rig.person.push([0, 0, -8, 0, 0, 0])
    run = rig.client.execute(rig.far_skill())
    result = run.result()
    assert (result.outcome, run.status) == (Outcome.NOT_REACHED, GoalStatus.STATUS_ABORTED)
    assert result.position_error == pytest.approx(0.008, abs=0.002)
    assert f"{1000 * result.position_error:.1f} mm" in result.message
    rig.assert_comes_to_rest()


def test_an_arm_held_past_the_time_out_aborts_with_the_distance_left(rig):
    rig.set_parameters(hold_timeout=0.5)
    run = rig.slow_run()
    rig.person.push([0, 0, -0.97 * Limits().hold_force, 0, 0, 0])
    result = run.result()
    assert result.outcome == Outcome.HELD, result.message
    goal = read_pose(run.feedback.goal.pose)
    assert result.position_error == pytest.approx(rig.client.pose().distance_to(goal), abs=0.01)
    assert result.position_error > 0.03
    rig.person.let_go()
    rig.let_pass(0.3)
    rig.assert_comes_to_rest()


def test_a_skill_too_stiff_for_the_controller_is_refused_before_any_command(rig):
    with pytest.warns(SdsrmWarning):
        too_stiff = train([arc(HOME, THERE)], max_angular_stiffness=250.0)
    too_stiff.save(rig.skills_dir / "too_stiff.skill")
    dropped = rig.client.state().dropped_commands
    assert_rejected(rig.client.execute("too_stiff"), "max_angular_stiffness, 200 Nm/rad")
    assert rig.client.state().dropped_commands == dropped


def test_a_run_that_was_stopped_goes_on_from_there_and_says_so(rig):
    assert rig.client.execute("back").result().success
    first = rig.client.execute("there", speed=0.2)
    first.wait_until(lambda feedback: feedback.progress > 0.45)
    first.cancel()
    left = first.result().position_error
    with CommandProbe(rig.client) as probe:
        result = rig.client.execute("there").result()
        positions = [read_pose(arrival.command.pose).position for arrival in probe.arrivals]
    assert np.linalg.norm(np.diff(positions, axis=0), axis=1).sum() < left + 0.01
    assert 0.3 < result.start_progress < 1.0
    assert f"{result.start_progress:.0%} of the path" in result.message
    assert rig.client.plan("there").start_progress == 1.0
    assert rig.client.plan("there", resume=False).start_progress == 0.0


def test_the_limits_parameters_shape_the_run(rig):
    rig.set_parameters(**{"limits.linear_speed": 0.05})
    with CommandProbe(rig.client) as probe:
        run = rig.client.execute(rig.far_skill())
        rig.wait_for_state(lambda state: speed_of(state) > 0.02)
        rig.let_pass(0.5)
        run.cancel()
        speeds = [speed_of(arrival.command) for arrival in probe.arrivals]
    assert 0.03 < max(speeds) < 0.0501


def test_a_second_execute_is_rejected_and_the_first_goes_on(rig):
    run = rig.slow_run()
    assert_rejected(rig.client.execute("there"), "Another run")
    assert_rejected(rig.client.move_to("there"), "Another run")
    assert "Another run" in rig.client.plan("there").message
    rig.assert_goes_on(run)


def test_a_recording_cannot_start_during_a_run(rig):
    """The recorder knows only the arm's mode, and the arm holds while the executor stalls."""
    for name in ("during_a_run", "during_another", "during_a_third"):
        run, response = rig.slow_run(), rig.client.start_recording(name)
        if not response.success:
            break
        rig.client.stop_recording(discard=True)
        run.result()
    assert "following commands" in response.message
    assert not (rig.skills_dir / name).exists()
    rig.assert_goes_on(run)


def test_guiding_ends_a_run_and_blocks_the_next(rig):
    run = rig.slow_run()
    assert rig.client.set_guiding(True).success
    assert run.result().outcome == Outcome.INTERRUPTED
    assert "guiding" in run.result().message
    assert_rejected(rig.client.execute("there"), "being guided")
    assert "free to be guided" in rig.client.stop().message
    assert rig.client.set_guiding(False).success
    rig.assert_comes_to_rest()


def test_a_pause_of_simulated_time_pauses_the_motion(rig):
    run = rig.slow_run()
    with rig.frozen("simulated_arm"):
        # Two reports alike are a tenth of a second of real time without a step.
        def report_after(seen):
            return run.wait_until(lambda feedback: feedback is not seen)

        seen = run.feedback
        while (later := report_after(seen)).progress != seen.progress:
            seen = later
        time.sleep(0.3)
        assert report_after(report_after(later)).progress == seen.progress
    rig.assert_goes_on(run)


def test_the_world_waits_for_an_executor_that_stalls_in_mid_motion(rig):
    run = rig.moving_run()
    with rig.frozen("executor"):
        stalled_at = time.monotonic()
        while time.monotonic() < stalled_at + 0.6:  # Six times what the controller bridges.
            assert rig.client.state().mode == ImpedanceState.TRACKING
    rig.assert_goes_on(run)


def test_a_clock_that_jumps_back_ends_the_run(rig):
    clock = rig.client.node.create_publisher(Clock, "clock", 1)
    run = rig.slow_run()
    with rig.frozen("simulated_arm"):
        rig.client.wait_for(lambda: clock.publish(Clock()) or run.done, "the run to end")
    rig.client.node.destroy_publisher(clock)
    assert run.result().outcome == Outcome.INTERRUPTED
    assert "clock jumped" in run.result().message
    rig.assert_comes_to_rest()


def test_skills_and_requests_that_cannot_run_are_rejected(rig):
    folder = rig.skills_dir
    (folder / "corrupt.skill").write_bytes((folder / "there.skill").read_bytes()[:200])
    skill_between(HOME, THERE).save(folder.parent / "x.skill")
    skill_between(HOME, THERE, base_frame="table").save(folder / "other_base.skill")
    skill_between(HOME, THERE, tool_frame="drill").save(folder / "other_tool.skill")
    before = rig.assert_comes_to_rest()

    for name, reason in {
        "missing": "is unknown",
        "corrupt": "corrupt.skill",
        "other_base": "base frame 'table'",
        "other_tool": "tool frame 'drill'",
        "../x": "not a skill name",
        str(folder / "there"): "not a skill name",
        "": "not a skill name",
    }.items():
        assert_rejected(rig.client.execute(name), reason)
        assert reason in rig.client.plan(name).message
        assert_rejected(rig.client.move_to(name), reason if name else "either a goal")
    for speed in (0.0, -1.0, float("nan")):
        assert_rejected(rig.client.execute("there", speed=speed), "speed")
    assert rig.client.state().mode == ImpedanceState.HOLDING
    assert rig.client.pose().distance_to(before) < 0.001


def test_invalid_parameters_are_refused(rig):
    changes = {
        "hold_timeout": float("nan"),
        "limits.linear_speed": -1.0,
        "workspace.upper": [1.0, 1.0],
        "use_sim_time": False,
    }
    results = rig.set_parameters(**changes)
    assert [result.successful for result in results] == [False] * 4
    assert all(result.reason for result in results)
