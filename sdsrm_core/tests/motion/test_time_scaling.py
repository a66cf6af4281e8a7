import numpy as np
import pytest

from sdsrm_core import Limits, Pose
from sdsrm_core.motion.geometry.layout import Layout
from sdsrm_core.motion.geometry.nominal import NominalPath
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.geometry.stretching import stretched
from sdsrm_core.motion.planning.time_scaling import TimeScaling


def test_a_cap_on_the_rate_is_braked_for_ahead():
    start, goal = Pose([0.2, 0, 0.3], [1, 0, 0, 0]), Pose([0.5, 0, 0.3], [1, 0, 0, 0])
    poses = np.linspace([-0.3, 0, 0, 1, 0, 0, 0], [0, 0, 0, 1, 0, 0, 0], 101)
    nominal = NominalPath(poses, np.zeros((101, 2, 3, 3)), 2.0)
    taught = Placement(goal, goal)
    path = stretched(Layout(nominal, taught, taught, taught, 0.0), start)
    caps = np.full(101, np.inf)
    caps[60:70] = 10.0
    timing, parameter, rate, rows = TimeScaling(path, Limits(), 1.0, caps), 0.0, 0.0, []
    while parameter < path.end:
        rate = timing.next_rate(parameter, rate, timing.nominal_rate, 0.001)
        parameter += rate * 0.001
        rows.append((parameter, rate))
    parameters, rates = np.array(rows).T
    assert rates[(parameters >= 60) & (parameters <= 69)].max() == pytest.approx(10.0)
    assert rates.max() == pytest.approx(50.0) and np.abs(np.diff(rates)).max() < 0.5
    assert len(rows) * 0.001 == pytest.approx(timing.duration, abs=0.02)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("speed", [1e-6, 1e6])
def test_the_extreme_speeds_have_a_duration(insertion, speed):
    motion = insertion.start(insertion.demonstrations[0].pose(0), speed=speed)
    assert max(0.5, 0.9 * insertion.duration / speed) < motion.duration < 5 + 5 / speed
