"""Whether runs arrive on a busy machine. Usage: measure_load.py FOLDER RUNS

Two busy processes for each core compete with the nodes, whose time-outs are the defaults. The runs
come by turns from a `Client` and through the pendant's server, each to a goal of its own.
"""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from cell import HOME, THERE, Cell, running_pendant
from scipy.spatial.transform import Rotation
from wire import Wire, eventually

from sdsrm_core import Pose
from sdsrm_ros.demo.graph import private_domain

BUSY_PER_CORE = 2
MAX_SHIFT = 0.05  # m along each axis, from the taught goal
MAX_ROTATION = 0.5  # rad about the vertical
POSITION_TOLERANCE = 0.006  # m: the executor's, and a millimetre for what follows its verdict
ORIENTATION_TOLERANCE = 0.05  # rad: the executor's


@contextlib.contextmanager
def busy_processes(count):
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
        yield


def draw_goal(random):
    rotation = Rotation.from_rotvec([0.0, 0.0, random.uniform(-MAX_ROTATION, MAX_ROTATION)])
    quaternion = (rotation * Rotation.from_quat(THERE.quaternion.copy())).as_quat()
    return Pose(THERE.position + random.uniform(-MAX_SHIFT, MAX_SHIFT, 3), quaternion)


def run_from_page(pendant, goal):
    """Gives what the page is told."""
    with Wire(pendant) as wire:
        goals = {"": [*goal.position, *goal.quaternion]}
        earlier = wire.view["news"]["count"]
        wire.ask("run", request={"name": "there", "speed": 1.0, "goals": goals})
        eventually(lambda: wire.view["news"]["count"] > earlier and wire.view["news"]["text"])
        return wire.view["news"]["text"]


def arrives(cell, pendant, goal, from_page):
    client, began, world_began = cell.client, time.monotonic(), cell.now()
    message = client.move_to(HOME, speed=3.0).result().message
    if message.startswith("Arrived") and from_page:
        message = run_from_page(pendant, goal)
    elif message.startswith("Arrived"):
        message = client.execute("there", goal).result().message
    factor, pose = (cell.now() - world_began) / (time.monotonic() - began), client.pose()
    print(f"{'page' if from_page else 'client':6} {factor:.2f} of real time. {message}", flush=True)
    return (
        message.startswith("Arrived")
        and pose.distance_to(goal) < POSITION_TOLERANCE
        and pose.angle_to(goal) < ORIENTATION_TOLERANCE
    )


def main(folder, runs):
    random, busy = np.random.default_rng(0), BUSY_PER_CORE * len(os.sched_getaffinity(0))
    with private_domain(), busy_processes(busy), Cell("sdsrm_load", folder) as cell:
        cell.start_all()
        with running_pendant(cell.namespace) as pendant:
            arrived = sum(arrives(cell, pendant, draw_goal(random), n % 2) for n in range(runs))
    print(f"Beside {busy} busy processes, {arrived} of {runs} runs arrived.")
    return int(arrived < runs)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).absolute(), int(sys.argv[2])))
