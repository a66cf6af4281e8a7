"""Run skills for an hour over a link that loses packets and is cut now and then."""

import argparse
import contextlib
import re
import signal
import sys
import threading
import time
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.results import Results, Target, table
from benchmarks.soak.network import LossyLink, enter_own_namespace, lossy_link
from sdsrm_core import Demonstration, Pose, SdsrmError, train
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_ros.client import Client
from sdsrm_ros.demo.graph import Graph

_DOWN = (1.0, 0.0, 0.0, 0.0)
ENDS = {"there": Pose((0.5, 0.2, 0.3), _DOWN), "back": Pose((0.307, 0.0, 0.487), _DOWN)}
CUT = 2.0  # s without a link: longer than the executor's `state_timeout`
BETWEEN_CUTS = (10.0, 50.0)  # s, drawn evenly
WARM_UP = 300.0  # s before growth counts
ARRIVAL = 0.006  # m: the executor's tolerance, and a millimetre for what follows its verdict
OUTCOMES = ("REJECTED", "CANCELED", "HELD", "NOT_REACHED", "ARM_LOST", "INTERRUPTED")
NO_REASON = "no result or no reason"
FALSE_ARRIVAL = "reported an arrival elsewhere"
FAILURES = (NO_REASON, FALSE_ARRIVAL)


class Soak:
    """Runs back and forth, with a new goal in every other run, and keeps the accounts."""

    def __init__(self, graph: Graph, link: LossyLink) -> None:
        self._graph, self._link = graph, link
        self._endings: Counter[str] = Counter()
        self._cuts = 0
        self._sizes: dict[str, list[float]] = {program: [] for program in graph.processes}

    def run(self, seconds: float) -> None:
        began, random, over = time.monotonic(), np.random.default_rng(0), threading.Event()
        cutter = threading.Thread(target=self._cut_now_and_then, args=[over])
        cutter.start()
        try:
            while (elapsed := time.monotonic() - began) < seconds:
                ending, message = _one_run(self._graph.client, random)
                self._endings[ending] += 1
                if ending != "arrived":
                    print(f"{elapsed:5.0f} s  {ending}: {message}", flush=True)
                    time.sleep(1.0)
                if elapsed > min(WARM_UP, 0.5 * seconds):
                    for program, process in self._graph.processes.items():
                        self._sizes[program].append(_megabytes(process.pid))
        finally:
            over.set()
            cutter.join()

    def results(self) -> Results:
        sent, lost = self._link.packets_to_far()
        # The simulated arm judges every cycle, and logs each kind of reflex once.
        reflexes = re.findall(r"stopped by reflex: .*", self._graph.log("simulated_arm"))
        rows = [[ending, str(count)] for ending, count in self._endings.most_common()]
        return Results(
            [
                f"{self._cuts} cuts. Outside them, {lost} of {sent} packets to the arm were lost.",
                table(["How a run ended", "Runs"], rows),
            ],
            [
                *(Target(f"Runs: {failure}", self._endings[failure], 0) for failure in FAILURES),
                Target("Share that did not arrive", self._share_not_arrived(), 0.5),
                Target("Limits of torque, its rate or a joint passed", len(reflexes), 0),
                *(
                    Target(f"Growth of the {program}", max(sizes) - sizes[0], 10.0, "MB")
                    for program, sizes in self._sizes.items()
                ),
            ],
        )

    def _share_not_arrived(self) -> float:
        return 1.0 - self._endings["arrived"] / self._endings.total()

    def _cut_now_and_then(self, over: threading.Event) -> None:
        random = np.random.default_rng(1)
        while not over.wait(random.uniform(*BETWEEN_CUTS)):
            self._link.set_cut(True)
            time.sleep(CUT)
            self._link.set_cut(False)
            self._cuts += 1


def _one_run(client: Client, random: np.random.Generator) -> tuple[str, str]:
    """How a run to the further end ended, and the executor's message."""
    try:
        pose = client.pose()
        name = max(ENDS, key=lambda end: ENDS[end].distance_to(pose))
        goal = ENDS[name]
        run = client.execute(name, goal, speed=float(random.uniform(0.5, 1.5)))
        if random.random() < 0.5:
            with contextlib.suppress(SdsrmError):  # The run may end first.
                run.wait_until(lambda feedback: feedback.progress > 0.3)
                moved = Pose(goal.position + random.uniform(-0.05, 0.05, 3), _DOWN)
                goal = moved if client.set_goal(moved).success else goal
        result = run.result()
        if result.success:
            arrived = client.pose().distance_to(goal) < ARRIVAL
            return "arrived" if arrived else FALSE_ARRIVAL, result.message
    except SdsrmError as error:
        return NO_REASON, str(error)
    names = {getattr(ExecuteSkill.Result, name): name for name in OUTCOMES}
    return names[result.outcome] if result.message else NO_REASON, result.message


def _store_skills(folder: Path) -> None:
    times = np.linspace(0.0, 3.0, 301)
    share = (1.0 - np.cos(np.pi * times / times[-1]))[:, None] / 2.0
    for (name, goal), start in zip(ENDS.items(), reversed(ENDS.values()), strict=True):
        line = start.position + share * (goal.position - start.position)
        arc = line + np.sin(np.pi * share) * [0.0, 0.0, 0.08]
        turns = np.tile(_DOWN, (len(times), 1))
        shown = Demonstration(times, arc, turns, base_frame=BASE_FRAME, tool_frame=TOOL_FRAME)
        train([shown]).save(folder / f"{name}.skill")


def _megabytes(process: int) -> float:
    resident = re.search(r"VmRSS:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text())
    if resident is None:
        raise SdsrmError("A node has ended. Its log has the cause.")
    return int(resident[1]) * 1024 / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=60.0, help="how long it runs")
    parser.add_argument("--out", type=Path, required=True, help="folder for the logs and results")
    arguments = parser.parse_args()
    folder = arguments.out.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # It too must end the nodes.
    try:
        enter_own_namespace()
        with lossy_link(folder) as link, Graph("sdsrm_soak", folder) as graph:
            _store_skills(graph.skills_dir)
            graph.start("simulated_arm", link.far)
            graph.start("executor")
            graph.wait_until_ready()
            soak = Soak(graph, link)
            soak.run(60.0 * arguments.minutes)
            results = soak.results()
    except SdsrmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    (folder / "results.md").write_text(results.markdown(), encoding="utf-8")
    print(results.markdown())
    return 1 if results.missed else 0


if __name__ == "__main__":
    sys.exit(main())
