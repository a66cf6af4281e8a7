import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from sdsrm_core.control import ControlMode, command

BAD_COMMANDS = [
    ({"position": [math.nan, 0, 0]}, command.NOT_FINITE),
    ({"quaternion": [0, 0, 0, math.nan]}, command.NOT_FINITE),
    ({"twist": [0, 0, 0, 0, 0, math.inf]}, command.NOT_FINITE),
    ({"linear_stiffness": np.diag([1, 1, math.inf])}, command.NOT_FINITE),
    ({"angular_stiffness": np.diag([1, 1, math.nan])}, command.NOT_FINITE),
    ({"quaternion": [0, 0, 0, 0]}, command.NOT_A_ROTATION),
    ({"quaternion": [0, 0, 0, 1e200]}, command.NOT_A_ROTATION),
    ({"linear_stiffness": np.zeros((3, 3))}, command.NOT_SPD),
    ({"linear_stiffness": np.diag([100, 100, -1])}, command.NOT_SPD),
    ({"linear_stiffness": [[9, 10, 0], [10, 9, 0], [0, 0, 9]]}, command.NOT_SPD),
    ({"angular_stiffness": [[9, 1, 0], [0, 9, 0], [0, 0, 9]]}, command.NOT_SPD),
    ({"linear_stiffness": [[1e-9, 0, 1e300], [0, 1, 0], [1e300, 0, 1]]}, command.NOT_SPD),
    ({"linear_stiffness": [[1500, 600, 0], [600, 1500, 0], [0, 0, 9]]}, command.TOO_STIFF),
    ({"angular_stiffness": 201 * np.eye(3)}, command.TOO_STIFF),
    ({"twist": [1, 1, 0, 0, 0, 0]}, command.TOO_FAST),
    ({"twist": [0, 0, 0, 0, 2, 2]}, command.TOO_FAST),
    ({"x": 1.0}, command.TOO_FAR),
    ({"x": 1e308}, command.TOO_FAR),
    ({"quaternion": [1, 0, 0, 0]}, command.TOO_FAR),
    ({"frame": "camera"}, command.WRONG_FRAME),
]


@pytest.mark.parametrize(("change", "reason"), BAD_COMMANDS)
def test_a_bad_command_is_counted_and_has_no_effect(bench, change, reason):
    assert not bench.send(**{"x": 0.1} | change)
    assert bench.run(5) == pytest.approx(0.0)
    assert bench.controller.mode is ControlMode.HOLDING
    assert bench.controller.dropped_commands == 1
    assert bench.controller.last_drop_reason == reason


@pytest.mark.parametrize(
    "change",
    [
        {"frame": "base"},
        {"frame": ""},
        {"quaternion": [0, 0, 0, -1.01]},
        {"linear_stiffness": 2000 * np.eye(3)},
        {"angular_stiffness": [9, 1 + 1e-9, 0, 1, 9, 0, 0, 0, 9]},
    ],
)
def test_a_sound_command_is_taken(bench, change):
    assert bench.send(**change)
    bench.run()
    assert bench.controller.mode is ControlMode.TRACKING
    assert (bench.controller.dropped_commands, bench.controller.last_drop_reason) == (0, "")


def test_a_stiffness_is_judged_by_its_eigenvalues(bench):
    random = np.random.default_rng(0)
    for _ in range(300):
        axes = Rotation.from_quat(random.normal(size=4)).as_matrix()
        values = random.uniform(-500, 2500, 3)
        taken = bench.send(linear_stiffness=axes * values @ axes.T)
        assert taken == (values.min() > 0 and values.max() < 2000)


def test_bad_commands_do_not_feed_the_watchdog(bench):
    bench.run(x=0.0)
    bench.run(100, x=math.nan)
    assert bench.controller.mode is ControlMode.HOLDING


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.dictionaries(st.integers(0, 30), st.floats(), max_size=3))
def test_no_numbers_make_the_torque_leave_its_limits(make_bench, changes):
    bench = make_bench()
    numbers = np.r_[0.5, 0, 0.4, 0, 0, 0, 1, np.zeros(6), np.eye(3).flat, np.eye(3).flat]
    numbers[list(changes)] = list(changes.values())
    bench.controller.command(*np.split(numbers, [3, 7, 13, 22]))
    torques = np.array([np.zeros(7)] + [bench.run() for _ in range(20)])
    assert np.all(np.abs(torques) <= bench.limits.torque)
    assert np.abs(np.diff(torques, axis=0)).max() <= 1.0
