import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sdsrm_core import Pose, SdsrmError, load_demos
from sdsrm_core.demos.recording import RecordingWriter

SAMPLE = Path(__file__).parent / "samples" / "own.csv"
POSE = Pose([0.3, 0.1, 0.4], [1, 0, 0, 0])
PREAMBLE = """
import os, resource, signal, sys
from sdsrm_core import Pose, SdsrmError, load_demos
from sdsrm_core.demos.recording import RecordingWriter
writer, pose = RecordingWriter(sys.argv[1]), Pose([0.3, 0.1, 0.4], [1, 0, 0, 0])
"""


def run_recorder(script, path):
    command = [sys.executable, "-c", PREAMBLE + script, path]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_sample_is_read_and_written_back_byte_for_byte(tmp_path):
    (demo,) = load_demos(SAMPLE)
    assert (demo.base_frame, demo.tool_frame) == ("panda_link0", "panda_hand_tcp")
    assert demo.pose(0) == Pose([0.3, -0.1, 0.45], [1, 0, 0, 0])
    with RecordingWriter(tmp_path / "copy.csv", demo.base_frame, demo.tool_frame) as writer:
        for index, time in enumerate(demo.times):
            writer.append(time, demo.pose(index))
    assert (tmp_path / "copy.csv").read_text() == SAMPLE.read_text()


def test_a_killed_recorder_loses_no_row(tmp_path):
    script = "for i in range(50): writer.append(i / 100, pose)\nos.kill(os.getpid(), 9)"
    assert run_recorder(script, tmp_path / "a.csv").returncode == -9
    np.testing.assert_allclose(load_demos(tmp_path / "a.csv")[0].times, np.arange(50) / 100)


def test_a_full_disk_is_an_error_that_keeps_whole_rows(tmp_path):
    script = """
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
try:
    for i in range(50): writer.append(i / 100, pose)
except SdsrmError as error:
    print(error)
"""
    assert "a.csv: cannot be written" in run_recorder(script, tmp_path / "a.csv").stdout
    assert (tmp_path / "a.csv").read_text().endswith("1.0,0.0,0.0,0.0\n")
    assert len(load_demos(tmp_path / "a.csv")[0].times) > 10


def test_a_recording_is_never_overwritten(tmp_path):
    (tmp_path / "a.csv").write_text("precious")
    with pytest.raises(SdsrmError, match="exists already"):
        RecordingWriter(tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "precious"


def test_what_would_spoil_the_file_is_refused(tmp_path):
    with pytest.raises(SdsrmError, match="frame name"):
        RecordingWriter(tmp_path / "a.csv", "base\nlink")
    with pytest.raises(SdsrmError, match="folder that exists"):
        RecordingWriter(tmp_path / "missing" / "a.csv")
    writer = RecordingWriter(tmp_path / "a.csv")
    with pytest.raises(SdsrmError, match="finite"):
        writer.append(np.nan, POSE)
    writer.close()
    writer.close()
    with pytest.raises(SdsrmError, match="closed"):
        writer.append(0.0, POSE)
