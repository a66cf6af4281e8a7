"""The tool's path in a recording: where it moves, where it waits, and parts of it."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration, with_samples
from sdsrm_core.dynamics.curves import interpolate

PART_NOTE = "took the recording's part from"  # It marks a skill as one step of a job.
# Poses are compared in metres, with a quaternion's half angle as its arc at this radius.
_SCALE = np.repeat([1.0, 0.23], [3, 4])
_MIN_MOTION = 0.01  # m, or 5 degrees. A tool that stays within it has not gone anywhere.
_WAITING_RADIUS = 0.006  # m. A wait for the fingers begins and ends this near to where they act.
_WAITING_SPEED = 0.015  # m/s. At those moments the tool is also slower than this.
_SWAY = 0.02  # m. In between, the tool may wander this far.
_SPEED_WINDOW = 0.3  # s: long enough to average out a person's tremor
_MIN_BRIDGE_TIME = 0.1  # s, so that a very short bridge is no jump
_BRIDGE_RATE = 100.0  # Hz, as for a cleaned demonstration


class RecordedPath:
    """The poses of a demonstration that is in order, by time."""

    def __init__(self, demo: Demonstration) -> None:
        self.demo, self._times = demo, demo.times
        self._poses = np.hstack([demo.positions, demo.quaternions])
        half = 0.5 * _SPEED_WINDOW
        ahead, behind = (self._at(self._times + shift) for shift in (half, -half))
        self._is_slow = _distances(ahead, behind) < _WAITING_SPEED * _SPEED_WINDOW

    def moves(self, begin: float, end: float) -> bool:
        rows = self._poses[(begin <= self._times) & (self._times <= end)]
        # A hundredth of the samples may be outliers.
        return len(rows) > 1 and float(np.quantile(_distances(rows, rows[0]), 0.99)) > _MIN_MOTION

    def between(self, begin: float | None, end: float | None) -> Demonstration | None:
        """The motion from one cut to the next, without the waits there. None is no cut."""
        first = 0 if begin is None else self._index(begin)
        last = len(self._times) - 1 if end is None else self._index(end)
        if not self.moves(self._times[first], self._times[last]):
            return None
        leaves = first if begin is None else self._end_of_wait(first, last)
        arrives = last if end is None else self._end_of_wait(last, leaves)
        times, poses = self._times[leaves : arrives + 1], self._poses[leaves : arrives + 1]
        lead, before = _bridge(poses[0], self._poses[first])
        tail, after = _bridge(poses[-1], self._poses[last])
        times = np.concatenate([times[0] - lead[::-1], times, times[-1] + tail])
        poses = np.vstack([before[::-1], poses, after])
        span = f"{self._times[leaves]:.2f} to {self._times[arrives]:.2f} s"
        # A stiffness changes along a bridge as it did during the wait.
        bridged = (
            np.linspace(first, leaves, len(lead) + 1),
            np.linspace(arrives, last, len(tail) + 1),
        )
        rows = np.concatenate([bridged[0][:-1], np.arange(leaves, arrives + 1), bridged[1][1:]])
        return with_samples(
            self.demo,
            rows.round().astype(int),
            times=times - times[0],
            positions=poses[:, :3],
            quaternions=poses[:, 3:],
            notes=(*self.demo.notes, f"{PART_NOTE} {span}"),
        )

    def _end_of_wait(self, cut: int, towards: int) -> int:
        """The furthest sample from `cut` at which the tool is near and slow, and has not left."""
        direction = 1 if towards > cut else -1
        indices = np.arange(cut, towards + direction, direction)
        distances = _distances(self._poses[indices], self._poses[cut])
        near = indices[
            np.logical_and.accumulate(distances <= _SWAY) & (distances <= _WAITING_RADIUS)
        ]
        waiting = near[self._is_slow[near]]
        return int(waiting[-1]) if len(waiting) else cut

    def _index(self, time: float) -> int:
        return min(int(np.searchsorted(self._times, time)), len(self._times) - 1)

    def _at(self, times: Array) -> Array:
        return interpolate(np.clip(times, 0.0, self._times[-1]), self._times, self._poses)


def _bridge(pose: Array, cut: Array) -> tuple[Array, Array]:
    """Seconds and poses that lead straight from `pose` to `cut`, in place of a wait.

    So each motion ends just where the hand acted, and the next one begins there.
    """
    if np.array_equal(pose, cut):
        return np.empty(0), np.empty((0, 7))
    seconds = max(float(_distances(pose, cut)) / _WAITING_SPEED, _MIN_BRIDGE_TIME)
    shares = np.linspace(0.0, 1.0, math.ceil(seconds * _BRIDGE_RATE) + 1)[1:]
    return seconds * shares, pose + np.outer(shares, cut - pose)


def _distances(poses: Array, others: Array) -> Array:
    return np.linalg.norm((poses - others) * _SCALE, axis=-1)
