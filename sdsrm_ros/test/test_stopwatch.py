"""Time-outs in a world that is slow, paused or reset."""

import pytest

from sdsrm_ros.stopwatch import Stopwatch


@pytest.mark.parametrize(
    ("world_seconds", "counted"),
    [(10.0, 10.0), (4.0, 4.0), (0.0, 1.0), (-50.0, 1.0), (500.0, 10.0)],
    ids=["real time", "slow", "paused", "reset", "leap"],
)
def test_what_ten_real_seconds_count_for(monkeypatch, world_seconds, counted):
    now = {"real": 7.0, "world": 100.0}
    monkeypatch.setattr("sdsrm_ros.stopwatch.time.monotonic", lambda: now["real"])
    stopwatch = Stopwatch(lambda: now["world"])
    now.update(real=17.0, world=100.0 + world_seconds)
    assert stopwatch.elapsed == pytest.approx(counted)
    stopwatch.restart()
    assert stopwatch.elapsed == 0.0
