"""Start the four nodes, teach, train and run a skill, and write what was measured."""

import argparse
import json
import shutil
import signal
import sys
from pathlib import Path

from sdsrm_core import SdsrmError
from sdsrm_ros.demo import steps
from sdsrm_ros.demo.graph import PRIORITY, Graph, private_domain
from sdsrm_ros.demo.moving_goal import follow_moving_goal
from sdsrm_ros.demo.person import Person
from sdsrm_ros.demo.probe import receive_in_real_time

_MAX_ERROR = 5.0  # mm: the executor's default position_tolerance


def run_demo(folder: Path) -> dict[str, float]:
    with private_domain(), Graph("sdsrm_demo", folder) as graph:
        shutil.rmtree(graph.skills_dir / steps.NAME, ignore_errors=True)
        graph.launch_in_real_time()
        print(f"The four nodes run in {graph.namespace}. Their logs are in {folder}.")
        client = graph.client
        receive_in_real_time(PRIORITY)
        figures = (
            steps.teach(client, Person(client, duration=3.0))
            | steps.execute_and_switch_goal(client, PRIORITY)
            | steps.time_set_goal(client)
            | follow_moving_goal(client)
        )
        summary = {name: round(value, 3) for name, value in figures.items()}
        return summary | {"realtime_priority": "No real-time" not in graph.log("executor")}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m sdsrm_ros.demo", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/ros-demo"), help="the output folder")
    folder = parser.parse_args().out.absolute()
    for number in (signal.SIGTERM, signal.SIGHUP):  # They too must end the nodes.
        signal.signal(number, signal.default_int_handler)
    path = folder / "summary.json"
    try:
        path.unlink(missing_ok=True)
        summary = run_demo(folder)
        path.write_text(json.dumps(summary, indent=2) + "\n")
    except (SdsrmError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"{path}:\n{path.read_text()}", end="")
    if abs(summary["command_rate_hz"] - 1000.0) > 5.0 or summary["period_p99_ratio"] > 1.5:
        cure = "Is the machine busy?" if summary["realtime_priority"] else "Allow `ulimit -r 20`."
        print(f"The stream missed 1000 +- 5 Hz or 1.5 times the bare loop's p99 period. {cure}")
    if summary["moving_goal_p99_ratio"] > 1.2:
        print("With goals at 30 Hz, the stream's p99 period was over 1.2 times that without.")
    return int(summary["final_error_mm"] > _MAX_ERROR)


if __name__ == "__main__":
    sys.exit(main())
