import contextlib
import itertools
import math
import signal
import threading

import pytest

pytest.register_assert_rewrite("rig")

from rig import Rig  # noqa: E402

from sdsrm_ros.demo.graph import private_domain  # noqa: E402

_numbers = itertools.count()


@pytest.fixture(scope="session", autouse=True)
def domain():
    with private_domain():
        yield


@pytest.fixture
def new_rig(tmp_path):
    """Makes graphs with no node yet, for a test that breaks its own."""
    with contextlib.ExitStack() as stack:

        def make():
            name = f"own_{next(_numbers)}"
            return stack.enter_context(Rig(name, tmp_path / name))

        yield make


class Doze:
    """Pauses a process, but for a moment each second. After 20 s of silence the middleware would
    give it up, and not always find it again."""

    def __init__(self, process):
        self._process, self._woken = process, threading.Event()
        self._thread = threading.Thread(target=self._doze, daemon=True)
        self._thread.start()

    def end(self):
        self._woken.set()
        self._thread.join()

    def _doze(self):
        while not self._woken.wait(0.1):
            self._process.send_signal(signal.SIGSTOP)
            self._woken.wait(1.0)
            self._process.send_signal(signal.SIGCONT)


@pytest.fixture(scope="session")
def shared_rig(tmp_path_factory):
    with Rig("shared", tmp_path_factory.mktemp("shared")) as rig:
        rig.launch()
        rig.doze = Doze(rig.processes["simulated_arm"])
        yield rig
        rig.doze.end()


@pytest.fixture
def rig(shared_rig):
    """The four nodes, idle, with the arm holding wherever the last test left it.

    Between such tests the simulator is paused, which leaves its core to the others.
    """
    rig, client = shared_rig, shared_rig.client
    node = client.node
    lasting = [*node.subscriptions, *node.publishers, *node.timers]
    rig.doze.end()
    yield rig
    _destroy_all_but(lasting, node)
    rig.person.let_go()
    client.stop_recording()
    client.set_guiding(False)
    client.stop()
    client.wait_for(lambda: not rig.runs_a_skill(), "the executor to forget its goal")
    rig.set_parameters(
        hold_timeout=10.0,
        arrival_timeout=3.0,
        client_timeout=1.0,
        goal_lifetime=60.0,
        topic_goal_lifetime=3.0,
        obstacles="",
        **{"workspace.lower": [-math.inf] * 3, "limits.linear_speed": 1.0},
    )
    rig.doze = Doze(rig.processes["simulated_arm"])
    for program in rig.processes:
        assert "Traceback" not in rig.log(program)


def _destroy_all_but(lasting, node):
    """A function of its own, since the graph lists an entity as long as a variable holds it."""
    for entities, destroy in (
        (node.timers, node.destroy_timer),
        (node.subscriptions, node.destroy_subscription),
        (node.publishers, node.destroy_publisher),
    ):
        for entity in [entity for entity in entities if entity not in lasting]:
            destroy(entity)
