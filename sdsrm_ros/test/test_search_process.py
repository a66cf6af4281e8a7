"""The process that searches, and what may befall it or its owner."""

import os
import select
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_positive
from sdsrm_ros.executor.goals.search_process import SearchProcess

OWNER = """
import os, time
from sdsrm_ros.executor.goals.search_process import SearchProcess
os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))  # Any user may choose this one.
searches = SearchProcess()
print(searches.worker.pid, flush=True)
time.sleep(600)
"""


@pytest.fixture
def searches():
    searches = SearchProcess()
    yield searches
    searches.close()


def answer(searches, search):
    while not searches.begin(search):
        time.sleep(0.01)
    while (result := searches.poll()) is None:
        time.sleep(0.01)
    return result


def test_it_gives_results_and_refusals_and_outlives_its_workers(searches):
    first = searches.worker.pid
    assert answer(searches, os.getpid) == first
    with pytest.raises(SdsrmError, match="speed"):
        answer(searches, partial(require_positive, "speed", -1.0))

    searches.begin(partial(bytes, 10**6))  # Nobody asks for this answer.
    assert answer(searches, partial(bytes, 3)) == bytes(3)

    with pytest.raises(ChildProcessError):
        answer(searches, partial(os.kill, first, signal.SIGKILL))
    searches.worker.kill()  # And one between searches.
    searches.worker.wait()
    assert answer(searches, os.getpid) == searches.worker.pid


def test_a_worker_that_is_started_during_a_run_is_not_kept_to_the_streams_core(searches):
    cores = os.sched_getaffinity(0)
    searches.worker.kill()
    searches.worker.wait()
    os.sched_setaffinity(0, {min(cores)})
    try:
        searches.revive()
    finally:
        os.sched_setaffinity(0, cores)
    assert os.sched_getaffinity(searches.worker.pid) == cores


def test_a_worker_that_hangs_blocks_nothing_and_is_replaced():
    searches = SearchProcess(timeout=0.2)
    hung = searches.worker
    hung.send_signal(signal.SIGSTOP)
    with pytest.raises(ChildProcessError):
        answer(searches, partial(len, bytes(10**7)))
    assert hung.returncode is not None
    assert searches.worker.poll() is None
    searches.close()


def test_the_worker_does_not_inherit_a_priority_and_ends_with_an_owner_that_is_killed():
    with subprocess.Popen([sys.executable, "-c", OWNER], stdout=subprocess.PIPE) as owner:
        try:
            worker = int(owner.stdout.readline())
            assert os.sched_getscheduler(worker) == os.SCHED_OTHER
            assert os.getpriority(os.PRIO_PROCESS, worker) >= min(os.nice(0) + 1, 19)
        finally:
            owner.kill()
        # The worker has the same output, so that closes only when it has ended too.
        assert select.select([owner.stdout], [], [], 120.0)[0]
        assert not owner.stdout.read()
