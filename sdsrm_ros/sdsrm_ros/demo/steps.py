"""Teach, train, execute and switch the goal, on any simulated arm that starts near `START`."""

import time

import numpy as np

from sdsrm_core import Pose
from sdsrm_ros.client import Client, require_success
from sdsrm_ros.conversions import stamped
from sdsrm_ros.demo.bare_loop import BareLoop
from sdsrm_ros.demo.person import Person
from sdsrm_ros.demo.probe import CommandProbe

NAME = "place"
_DOWN = (1.0, 0.0, 0.0, 0.0)
START = Pose((0.307, 0.0, 0.487), _DOWN)
WAYPOINTS = (Pose((0.45, 0.05, 0.52), _DOWN), Pose((0.5, 0.2, 0.3), (0.966, 0.259, 0.0, 0.0)))
NEW_GOAL = Pose((0.5, 0.08, 0.3), (0.991, 0.131, 0.0, 0.0))
_NUDGES = 9  # goals that are timed, for a median


def teach(client: Client, person: Person, demonstrations: int = 3) -> dict[str, float]:
    """Record and train the skill, and leave the arm at its start."""
    for seed in range(demonstrations):
        print(person.demonstrate(NAME, WAYPOINTS, seed).message)
        person.move_to(START)
    result = require_success(client.train(NAME).result())
    print(result.message)
    return {
        "demonstrations": len(result.demonstrations),
        "worst_fit_mm": 1000 * max(result.position_errors),
    }


def execute_and_switch_goal(client: Client, priority: int = 0) -> dict[str, float]:
    """Run the skill, send it to `NEW_GOAL` on the way, and measure the stream and the arrival.

    A bare loop at the stream's real-time `priority` shows how much of the jitter is the machine's.
    """
    with BareLoop(priority) as bare, CommandProbe(client) as probe:
        run = client.execute(NAME)
        progress = run.wait_until(lambda feedback: feedback.progress > 0.4).progress
        print(require_success(client.set_goal(NEW_GOAL)).message)
        print(require_success(run.result()).message)
        times = [arrival.time for arrival in probe.arrivals]
        sent_periods = np.diff([arrival.sent for arrival in probe.arrivals])
    periods = np.diff(times)
    bare_periods = np.diff([woke for woke in bare.times if times[0] <= woke <= times[-1]])
    p99, bare_p99 = float(np.percentile(periods, 99)), float(np.percentile(bare_periods, 99))
    state, pose = client.state(), client.pose()
    return {
        "goal_switched_at_progress": progress,
        "commands": len(periods) + 1,
        "command_rate_hz": float(1.0 / periods.mean()),
        "command_period_p99_ms": 1000 * p99,
        "sent_period_p99_ms": float(1000 * np.percentile(sent_periods, 99)),
        "bare_loop_period_p99_ms": 1000 * bare_p99,
        "period_p99_ratio": p99 / bare_p99,
        "command_period_max_ms": float(1000 * periods.max()),
        "dropped_commands": state.dropped_commands,
        "final_error_mm": 1000 * pose.distance_to(NEW_GOAL),
        "final_error_deg": float(np.degrees(pose.angle_to(NEW_GOAL))),
    }


def time_set_goal(client: Client) -> dict[str, float]:
    """Time `set_goal` on a run that rests at its goal, where nothing else changes a command."""
    latencies = []
    with CommandProbe(client) as probe:
        run = client.execute(NAME, NEW_GOAL, keep_following=True)
        goal = NEW_GOAL
        for count in range(1, _NUDGES + 1):
            # Always the same way, because a goal that goes to and fro would pass for noise.
            nudged = Pose(NEW_GOAL.position + np.array([0.0, 0.01 * count, 0.0]), _DOWN)
            latencies.append(_time_one_goal(client, probe, goal, nudged))
            goal = nudged
        run.cancel()
        run.result()
    return {
        "set_goal_latency_ms": float(1000 * np.median(latencies)),
        "set_goal_latency_max_ms": float(1000 * max(latencies)),
    }


def _time_one_goal(client: Client, probe: CommandProbe, old: Pose, new: Pose) -> float:
    resting = stamped(old).pose.position
    client.wait_for(
        lambda: probe.arrivals and probe.arrivals[-1].command.pose.position == resting,
        "the commands to rest at the goal",
    )
    seen, called = len(probe.arrivals), time.time()
    require_success(client.set_goal(new))
    changed = client.wait_for(
        lambda: [each for each in probe.arrivals[seen:] if each.command.pose.position != resting],
        "a changed command",
    )
    return changed[0].time - called
