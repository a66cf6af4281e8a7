"""Nodes as separate processes, cut off from every other ROS graph."""

import contextlib
import fcntl
import json
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ament_index_python import get_package_prefix

from sdsrm_core import SdsrmError
from sdsrm_ros import names
from sdsrm_ros.client import Client

_DOMAINS = range(90, 102)  # The highest whose ports are below Linux's ephemeral ones.
_SERVED_BY = {
    "simulated_arm": [names.SET_GUIDING, names.MOVE_HAND],
    "recorder": [names.FREE, names.START_RECORDING, names.STOP_RECORDING, names.DISCARD_LAST],
    "trainer": [names.TRAIN, names.LIST_SKILLS, names.DESCRIBE_SKILL],
    "executor": [
        *(names.EXECUTE, names.MOVE_TO, names.RUN_JOB, names.CALIBRATE),
        *(names.PLAN, names.PLAN_JOB, names.STOP, names.HOLD, names.SET_GOAL),
    ],
}
PROGRAMS = tuple(_SERVED_BY)
_SIMULATED_TIME = {"simulated_arm": {"publish_clock": True}, "executor": {"use_sim_time": True}}
PRIORITY = 20  # For SCHED_FIFO. Where the user may not have it, the threads run without.
_REAL_TIME_STALL = 2.0  # s. Other programs may keep the simulator waiting this long.
_TIME_TO_EXIT = 30.0  # s until a node that ignores Ctrl-C is killed


@contextlib.contextmanager
def private_domain() -> Iterator[None]:
    """Put this process and its children on loopback, in a domain that no other such run has."""
    for domain in _DOMAINS:
        with open(Path(tempfile.gettempdir(), f"sdsrm-{os.getuid()}-domain-{domain}"), "a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            for way_out in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "CYCLONEDDS_URI"):
                os.environ.pop(way_out, None)
            os.environ.update(
                ROS_DOMAIN_ID=str(domain),
                ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST",
                FASTRTPS_DEFAULT_PROFILES_FILE=str(
                    Path(__file__).with_name("fastdds_loopback.xml")
                ),
            )
            yield
            return
    raise SdsrmError("Every ROS domain for demos and tests is in use. Wait for one of them to end.")


def executable(program: str, package: str = "sdsrm_ros") -> Path:
    return Path(get_package_prefix(package), "lib", package, program)


def node_command(program: Path, namespace: str, parameters: Mapping[str, object]) -> list[str]:
    """The clock is in the namespace too, so that each simulated arm has its own."""
    command = [str(program), "--ros-args", "--disable-external-lib-logs"]
    command += ["-r", f"__ns:={namespace}", "-r", f"/clock:={namespace}/clock"]
    for name, value in parameters.items():
        command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    return command


class Graph:
    """One arm's nodes and a client for them. Leaving the `with` block ends every process.

    The namespace is never the root, so that nothing here can reach a real arm by accident.

    Attributes:
        processes: The latest process of each program.
        skills_dir: Under `folder`, beside the logs.
    """

    def __init__(self, namespace: str, folder: Path) -> None:
        self.namespace, self.folder, self.skills_dir = f"/{namespace}", folder, folder / "skills"
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.skills_dir.mkdir(parents=True, exist_ok=True)
        self.client = Client(self.namespace)

    def start(self, program: str, prefix: Sequence[str] = (), /, **parameters: object) -> None:
        """Start a node, without waiting for it. A `prefix` is a command that runs it."""
        parameters = {"skills_dir": str(self.skills_dir), **parameters}
        command = [*prefix, *node_command(executable(program), self.namespace, parameters)]
        with open(self.folder / f"{program}.log", "wb") as log:
            self.processes[program] = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=subprocess.STDOUT
            )

    def launch(self, *programs: str, **parameters: Mapping[str, object]) -> None:
        """Start `programs`, or all, on the simulator's clock, each with its own `parameters`."""
        for program in programs or PROGRAMS:
            settings = {**_SIMULATED_TIME.get(program, {}), **parameters.get(program, {})}
            self.start(program, **settings)
        self.wait_until_ready()

    def launch_in_real_time(self) -> None:
        """Start all nodes, with the imperfect arm, for measuring the stream's timing."""
        timeouts = {"state_timeout": _REAL_TIME_STALL, "client_timeout": _REAL_TIME_STALL}
        self.launch(
            simulated_arm={"publish_clock": False, "imperfect": True},
            executor={"use_sim_time": False, "realtime_priority": PRIORITY, **timeouts},
        )

    def wait_until_ready(self) -> None:
        def is_ready(program: str) -> bool:
            self.check_running()
            served = all(map(self.client.is_served, _SERVED_BY[program]))
            return served and "Ready." in self.log(program)

        self.client.wait_for(lambda: all(map(is_ready, self.processes)), "the nodes")
        for program in self.processes:
            self.client.connect(_SERVED_BY[program][0])

    def check_running(self) -> None:
        for program, process in self.processes.items():
            if process.poll() is not None:
                raise SdsrmError(f"The {program} has exited. Its log says:\n{self.log(program)}")

    def log(self, program: str) -> str:
        return (self.folder / f"{program}.log").read_text()

    def __enter__(self) -> "Graph":
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes.values():
            process.send_signal(signal.SIGINT)
        for process in self.processes.values():
            try:
                process.wait(_TIME_TO_EXIT)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
        self.client.close()
