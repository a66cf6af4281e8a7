"""The driver's processes must not outlive the program that watches them. This needs no ROS."""

import os
import select
import shutil
import subprocess
import sys
import time

import pytest

from sdsrm_bringup.child import Child

pytestmark = pytest.mark.skipif(not shutil.which("setpriv"), reason="not installed: setpriv")

DEAF = "trap '' INT; printf 'first\\nsec'; sleep 0.1; echo ond $$ >&2; exec sleep 60"


def test_lines_come_whole_and_a_deaf_child_is_killed(capsys):
    child, lines, deadline = Child(["sh", "-c", DEAF]), [], time.monotonic() + 30
    while len(lines) < 2 and time.monotonic() < deadline:
        lines += child.new_lines()
        time.sleep(0.01)
    child.end(timeout=0.1)
    assert [line.split()[0] for line in lines] == ["first", "second"]
    assert capsys.readouterr().out.splitlines() == lines
    assert child.has_ended
    assert time.monotonic() < deadline


def test_a_child_ends_when_its_parent_is_killed():
    program = (
        "import sys, time; from sdsrm_bringup.child import Child\n"
        "child = Child(['sh', '-c', 'echo $$; exec sleep 60'])\n"
        "while True: child.new_lines(); time.sleep(0.01)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        child = os.pidfd_open(int(parent.stdout.readline()))
        parent.kill()
    assert select.select([child], [], [], 30.0)[0]
    os.close(child)
