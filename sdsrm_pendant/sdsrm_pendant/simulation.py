"""Start the nodes, the simulated arm and the pendant, for `make pendant`."""

import argparse
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from sdsrm_core import SdsrmError
from sdsrm_ros.demo.graph import Graph, executable, node_command, private_domain
from sdsrm_ros.programs import catch_stop_signals


def pendant_command(namespace: str, **parameters: object) -> list[str]:
    return node_command(executable("pendant", "sdsrm_pendant"), namespace, parameters)


def _simulate(arguments: argparse.Namespace, must_stop: Callable[[], bool]) -> int:
    obstacles = {"obstacles": os.path.abspath(arguments.obstacles)} if arguments.obstacles else {}
    with private_domain(), Graph("sdsrm_simulation", arguments.out.absolute()) as graph:
        print("Starting the nodes and the simulated arm. Ctrl-C ends them.", flush=True)
        graph.launch(
            simulated_arm={"imperfect": True, "scene": arguments.scene}, executor=obstacles
        )
        print(f"The skills and the logs are in {graph.folder}.", flush=True)
        command = pendant_command(graph.namespace, address=arguments.address, port=arguments.port)
        with subprocess.Popen(command, stdin=subprocess.DEVNULL) as pendant:
            try:
                while pendant.poll() is None and not must_stop():
                    graph.check_running()
                    time.sleep(0.2)
            finally:
                pendant.send_signal(signal.SIGINT)
        return pendant.returncode


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m sdsrm_pendant.simulation", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("out/pendant"), help="for skills and logs")
    parser.add_argument("--scene", default="empty", help="or bottles, for something to pick up")
    parser.add_argument("--obstacles", help="a file of obstacles")
    parser.add_argument("--address", default="127.0.0.1", help="read docs/pendant.md first")
    parser.add_argument("--port", type=int, default=0, help="by default any that is free")
    arguments, must_stop = parser.parse_args(), catch_stop_signals()
    try:
        return _simulate(arguments, must_stop)
    except (SdsrmError, OSError) as error:
        if must_stop():  # Ctrl-C reaches the nodes too, and they may end first.
            return 0
        print(f"error: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
