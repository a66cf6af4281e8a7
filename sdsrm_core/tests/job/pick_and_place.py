"""A pick and place as a person shows it, and a hand that can say no."""

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose

DOWN = (1.0, 0.0, 0.0, 0.0)
START, PICK, PLACE = np.array([[0.38, 0.0, 0.38], [0.48, -0.2, 0.18], [0.48, 0.2, 0.2]])
OPEN, HELD = 0.08, 0.064
# Where the tool and the fingers go next, and in how many seconds.
PICK_AND_PLACE = (
    (START, OPEN, 0.5),
    (PICK, OPEN, 1.5),
    (PICK, OPEN, 1.0),
    (PICK, HELD, 1.0),
    (PICK, HELD, 1.5),
    (PLACE, HELD, 2.0),
    (PLACE, HELD, 1.0),
    (PLACE, OPEN, 1.0),
    (PLACE, OPEN, 0.5),
    (START, OPEN, 1.5),
    (START, OPEN, 0.5),
)


def show(script=PICK_AND_PLACE, seed=0, noise=2e-4, width_rate=15.0, sway=0.001, rate=100.0):
    """Each move is an arc that leaves and arrives vertically. The widths are noisy and stale."""
    random = np.random.default_rng(seed)
    places, widths, place, width = [], [], script[0][0], script[0][1]
    for to_place, to_width, seconds in script:
        phase = np.linspace(0.0, 1.0, round(seconds * rate * random.uniform(0.9, 1.1)))[:, None]
        way = phase**3 * (10 - 15 * phase + 6 * phase**2)
        lift = 0.3 * np.linalg.norm(to_place - place) * np.sin(np.pi * way) * [0, 0, 1]
        places.append(place + (3 * way**2 - 2 * way**3) * (to_place - place) + lift)
        widths.append(width + phase[:, 0] * (to_width - width))
        place, width = to_place, to_width
    places, widths = np.vstack(places), np.concatenate(widths)
    times = np.arange(len(places)) / rate
    places += sway * np.sin(np.outer(times, [1.1, 1.7, 1.3]) + random.uniform(0, 6, 3))
    ticks = (times * width_rate).astype(int)
    measured = np.interp(ticks / width_rate, times, widths)
    measured += random.normal(scale=noise, size=ticks[-1] + 1)[ticks]
    turns = np.tile(DOWN, (len(times), 1))
    return Demonstration(times, places, turns, f"take {seed}", gripper_width=measured)


def moved(pose, shift=(0, 0, 0), turn=(0, 0, 0)):
    rotation = Rotation.from_rotvec(turn) * Rotation.from_quat(pose.quaternion)
    return Pose(pose.position + shift, rotation.as_quat())


class Fingers:
    """Moves at 0.1 m/s, is measured at 15 Hz, and stops at the `obstacle`'s width."""

    def __init__(self, width=OPEN, obstacle=HELD):
        self.width = self._true = self._target = width
        self.obstacle, self.fault, self.busy = obstacle, "", False
        self.commands, self._time = [], 0.0

    def grasp(self, force):
        self._begin("grasp", 0.0)

    def move(self, width):
        self._begin("move", min(width, OPEN))

    def _begin(self, command, target):
        assert not self.busy
        self.commands.append(command)
        self._target, self.busy = target, True

    def step(self, dt):
        end = max(self._target, self.obstacle)
        self._true += np.clip(end - self._true, -0.1 * dt, 0.1 * dt)
        if int(15 * self._time) != int(15 * (self._time + dt)):
            self.width = self._true
        self._time += dt
        self.busy = self.busy and abs(end - self._true) > 1e-9


class Bench:
    """Steps a run with an arm that is `offset` from its setpoints, and turned by `turn`."""

    def __init__(self, job, start=None, hand=None, **options):
        self.hand, self.offset, self.turn = hand or Fingers(), np.zeros(3), np.zeros(3)
        self.pose = start or Pose(START, DOWN)
        self.run = job.start(self.pose, self.hand, **options)
        self.setpoints, self.places = [], {}

    def until(self, condition=lambda: False, seconds=60.0):
        for _ in range(round(seconds / 0.005)):
            if self.run.done or condition():
                break
            self.setpoints.append(setpoint := self.run.step(0.005, self.pose))
            self.pose = Pose(setpoint.pose.position + self.offset, setpoint.pose.quaternion)
            self.pose = moved(self.pose, turn=self.turn) if self.turn.any() else self.pose
            self.places[self.run.current.name] = self.pose
            self.hand.step(0.005)
        return self

    def into(self, step, seconds=0.0):
        return self.until(lambda: self.run.current.name == step).until(seconds=seconds)

    @property
    def positions(self):
        return np.array([setpoint.pose.position for setpoint in self.setpoints])
