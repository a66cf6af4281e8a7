"""The client's arguments, and what becomes of a run whose client leaves."""

import math
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from rig import ELSEWHERE, SLOW, Outcome, under_way

from sdsrm_core import SdsrmError
from sdsrm_ros import names
from sdsrm_ros.client import ActiveGoal, Client
from sdsrm_ros.conversions import stamped

SCRIPT = f"""
import signal, sys
from sdsrm_ros.client import Client
signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background ignores it.
run = Client(sys.argv[1]).execute(sys.argv[2], speed={SLOW / 4})
run.wait_until(lambda feedback: True)
print(flush=True)
input()
"""


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda client: client.execute("there", sped=0.3), "Did you mean speed"),
        (lambda client: client.execute("there", speed="fast"), "a number"),
        (lambda client: client.execute("there", speed=True), "a number"),
        (lambda client: client.execute("there", keep_following="no"), "True or False"),
        (lambda client: client.execute("there", (0.4, 0.0, 0.3)), "Pose"),
        (lambda client: client.execute(3), "text"),
        (lambda client: client.execute("there\0not"), "text"),
        (lambda client: client.train("there", methods="gmr"), "Did you mean method"),
        (lambda client: client.set_goal(None), "Pose"),
        (lambda client: client.call("nothing"), names.SET_GOAL),
        (lambda client: Client("no good"), "namespace"),
        (lambda client: Client(timeout=0), "timeout"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_sent(shared_rig, call, reason):
    with pytest.raises(SdsrmError, match=reason):
        call(shared_rig.client)


def test_whole_numbers_and_numpys_serve_as_floats(rig):
    goal = stamped(ELSEWHERE)
    goal.pose.position.y = 0
    assert rig.client.execute(rig.far_skill(), speed=2).result().success
    assert rig.client.plan("there", goal, speed=np.float32(1), resume=np.True_).success


def test_the_reference_names_every_public_method():
    page = (Path(__file__).parents[2] / "docs" / "client.md").read_text()
    methods = {name for kind in (Client, ActiveGoal) for name in dir(kind) if name[0] != "_"}
    assert methods - set(re.findall(r"`(\w+)", page)) == set()


@pytest.mark.parametrize("end", ["exit", "Ctrl-C", "kill", "Ctrl-Z"])
def test_a_script_that_ends_in_any_way_stops_its_run(rig, end):
    logged = len(rig.log("executor"))
    command = [sys.executable, "-c", SCRIPT, rig.namespace, rig.far_skill()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as script:
        try:
            assert script.stdout.readline()
            rig.let_pass(1.5 if end == "kill" else 0.1)
            assert rig.runs_a_skill()
            if end == "exit":
                os.write(script.stdin.fileno(), b"\n")
            else:
                signals = {
                    "Ctrl-C": signal.SIGINT,
                    "kill": signal.SIGKILL,
                    "Ctrl-Z": signal.SIGSTOP,
                }
                script.send_signal(signals[end])
            rig.assert_stops_within(3.0)
            # Only a process that cannot say goodbye has to wait for the time-out.
            reason = "heartbeat" if end in ("kill", "Ctrl-Z") else "Cancelled"
            assert reason in rig.log("executor")[logged:]
        finally:
            script.kill()


def test_a_wait_that_times_out_stops_the_run(rig):
    run, usual = rig.slow_run(), rig.client.timeout
    rig.client.timeout = 0.2
    try:
        with pytest.raises(SdsrmError, match="Gave up"):
            run.result()
    finally:
        rig.client.timeout = usual
    rig.assert_stops_within(2.0)
    assert run.result().outcome == Outcome.CANCELED


def test_ctrl_c_in_any_wait_stops_the_run_and_the_client_lives_on(rig):
    run = rig.slow_run()
    with pytest.raises(KeyboardInterrupt):
        rig.client.wait_for(lambda: signal.default_int_handler(signal.SIGINT, None), "nothing")
    rig.assert_stops_within(2.0)
    assert run.result().outcome == Outcome.CANCELED


def test_a_client_that_closes_leaves_the_run_of_another_alone(rig):
    run = rig.slow_run()
    with Client(rig.namespace) as other:
        refused = other.execute("there")
        refused.result(timeout=math.inf)
    other.close()
    assert refused.result().outcome == Outcome.REJECTED
    with pytest.raises(SdsrmError, match="closed"):
        other.pose()
    rig.assert_goes_on(run)


def test_a_request_whose_caller_has_gone_never_moves_the_arm(rig):
    run = rig.client.send(names.EXECUTE, name=rig.far_skill(), heartbeat="never repeated")
    assert "heartbeat" in run.result().message
    assert run.feedback is None


def test_a_callers_silence_counts_in_the_time_of_the_world(rig):
    run = rig.slow_run()
    with rig.frozen("simulated_arm"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(rig.client._endpoints.heartbeat, "_words", set())
        time.sleep(1.5)
    rig.assert_goes_on(run)


def test_a_caller_without_a_heartbeat_runs_as_ever(rig, monkeypatch):
    rig.set_parameters(client_timeout=0.1)
    monkeypatch.setattr("sdsrm_ros.heartbeat.Heartbeat.begin", lambda _: "")
    run = under_way(rig.client.execute(rig.far_skill(), speed=SLOW))
    rig.let_pass(0.3)
    rig.assert_goes_on(run)
