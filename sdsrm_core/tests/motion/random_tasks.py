"""Random tasks of transit and work, and how far a run departs from their work."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, Skill, Workspace, train

DOWN = Rotation.from_quat([1.0, 0, 0, 0])
UP = np.array([0, 0, 1.0])
WIDE = Workspace(radius=3.0)  # Reach is not what these tasks are about.
KINDS = ("circles", "zigzag", "cut", "press", "pour")


class Task(NamedTuple):
    """Each of `works` has the shares of the duration at which it begins and ends."""

    skill: Skill
    works: list[tuple[float, float]]
    transit: tuple[float, float]


class Teacher:
    """Appends strokes to a recording at 100 Hz."""

    def __init__(self, position):
        self.positions, self.turns = [np.array([position], dtype=float)], [np.zeros((1, 3))]

    @property
    def samples(self):
        return sum(map(len, self.positions))

    def stroke(self, seconds, shift, turn=lambda way: 0 * way * UP):
        phase = np.linspace(0, 1, round(100 * seconds) + 1)[1:, None]
        way = phase**3 * (10 - 15 * phase + 6 * phase**2)
        self.positions.append(self.positions[-1][-1] + shift(way))
        self.turns.append(self.turns[-1][-1] + turn(way))

    def line(self, shift):
        self.stroke(0.5 + 4 * np.linalg.norm(shift), lambda way: way * shift)

    def demonstration(self, random=None, tremor=0.0):
        positions = np.vstack(self.positions)
        if tremor:
            times = np.arange(len(positions))[:, None] / 100
            waves = np.sin(times[..., None] * random.uniform(2, 12, (3, 3)))
            positions = positions + tremor * waves.mean(axis=2)
        turns = Rotation.from_rotvec(np.vstack(self.turns)) * DOWN
        return Demonstration(np.arange(len(positions)) / 100, positions, turns.as_quat())


def level(angle):
    return np.array([np.cos(angle), np.sin(angle), 0.0])


def add_work(teacher, kind, random):
    along = level(angle := random.uniform(0, 2 * np.pi))
    across = level(angle + np.pi / 2)
    if kind == "circles":
        radius, turn = random.uniform(0.015, 0.09), 2 * np.pi * random.integers(1, 4)
        teacher.stroke(
            1 + turn / 4,
            lambda way: radius * (np.sin(turn * way) * along + (1 - np.cos(turn * way)) * across),
        )
    elif kind == "zigzag":
        width, pitch = random.uniform(0.03, 0.12), random.uniform(0.01, 0.04)
        for stroke in range(random.integers(3, 7)):
            teacher.line(pitch * along + (-1) ** stroke * width * across)
    elif kind == "cut":
        teacher.line(random.uniform(0.08, 0.3) * along)
    elif kind == "press":
        depth = random.uniform(0.01, 0.05)
        teacher.line(-depth * UP)
        teacher.line(depth * UP)
    else:
        tip, lip = np.radians(random.uniform(50, 110)), random.uniform(0, 0.06)
        teacher.stroke(
            3,
            lambda way: lip * np.sin(tip * np.sin(np.pi * way)) * UP,
            lambda way: tip * np.sin(np.pi * way) * along,
        )


def add_transit(teacher, random, heading):
    shift = random.uniform(0.25, 0.5) * level(heading) + random.uniform(-0.1, 0.1) * UP
    bow = random.uniform(0, 0.08) * UP + random.uniform(-0.05, 0.05) * level(heading + np.pi / 2)
    teacher.stroke(2.5, lambda way: way * shift + np.sin(np.pi * way) * bow)


def random_task(random):
    """Perhaps work at the start, then transit and work, and perhaps a second transit."""
    teacher, heading, works = Teacher([0.4, -0.2, 0.4]), random.uniform(0, 2 * np.pi), []

    def work(comes_down):
        kind, begin = random.choice(KINDS), teacher.samples
        # A cut is known by its surface. The other kinds may also be done in the air.
        if comes_down and (kind == "cut" or random.random() < 0.7):
            teacher.line(-random.uniform(0.04, 0.2) * UP)
        add_work(teacher, kind, random)
        if kind == "cut" or random.random() < 0.7:
            teacher.line(random.uniform(0.05, 0.15) * UP)
        works.append((begin, teacher.samples))

    if random.random() < 0.3:
        work(comes_down=False)
    begin = teacher.samples
    add_transit(teacher, random, heading)
    transit = begin, teacher.samples
    work(comes_down=True)
    if random.random() < 0.3:
        add_transit(teacher, random, heading + random.uniform(-np.pi, np.pi))
    demo = teacher.demonstration(random, random.choice([0.0, 0.001]))
    skill = train([demo])
    # Cleaning has trimmed the rest at both ends.
    cleaned = skill.demonstrations[0]
    first = np.argmin(np.linalg.norm(demo.positions[:100] - cleaned.positions[0], axis=1))
    shares = (np.array([*works, transit]) - first) / len(cleaned.times)
    *works, transit = np.clip(shares, 0, 1).tolist()
    return Task(skill, works, transit)


def moved_at_random(pose, random):
    """By up to 20 cm, and up to 90 degrees about the vertical."""
    shift = random.normal(size=3)
    shift *= random.uniform(0, 0.2) / np.linalg.norm(shift)
    turn = Rotation.from_rotvec(random.uniform(-np.pi / 2, np.pi / 2) * UP)
    return Pose(pose.position + shift, (turn * Rotation.from_quat(pose.quaternion)).as_quat())


def ups(poses):
    """The vertical, as the tool sees it. A turn about the vertical leaves it as it is."""
    return Rotation.from_quat(poses[:, 3:]).inv().apply(UP)


def tilt_error(poses, taught):
    """The largest angle, in degrees, from the tool's tilt to the nearest that was taught."""
    dense = np.linspace(0, len(taught) - 1, 10 * len(taught))
    shown = np.column_stack([np.interp(dense, range(len(taught)), up) for up in ups(taught).T])
    return np.degrees(KDTree(np.unique(shown.round(4), axis=0)).query(ups(poses))[0].max())


def shape_error(poses, taught, turns_path):
    """How far, in mm and degrees, `poses` are from a rigid copy of the `taught`."""
    turns = Rotation.from_quat(poses[:, 3:]) * Rotation.from_quat(taught[:, 3:]).inv()
    shape = taught[:, :3] - taught[-1, :3]
    shape = turns[-1].apply(shape) if turns_path else shape
    distance = np.linalg.norm(poses[:, :3] - poses[-1, :3] - shape, axis=1).max()
    return 1e3 * distance, np.degrees((turns * turns[-1].inv()).magnitude().max())


def errors(seed):
    """The worst shape error of any work, in mm and degrees, and the worst tilt error."""
    random = np.random.default_rng(seed)
    skill, works, transit = random_task(random)
    shown, rotate = skill.demonstrations[0].pose(0), bool(random.random() < 0.5)
    taught = skill.start(shown, workspace=WIDE).planned_path(4001)
    start, goal, other = (moved_at_random(end, random) for end in (shown, skill.goal, skill.goal))
    motion = skill.start(start, goal, rotate_approach=rotate, resume=False, workspace=WIDE)
    switch_at = transit[0] + random.uniform(0.1, 0.6) * (transit[1] - transit[0])
    is_switching, rows = random.random() < 0.5, []
    while not motion.done:
        setpoint = motion.step(0.02)
        rows.append([setpoint.progress, *setpoint.pose.position, *setpoint.pose.quaternion])
        if is_switching and setpoint.progress > switch_at:
            is_switching = not motion.set_goal(other, rotate)
    progress, poses = np.array(rows)[:, 0], np.array(rows)[:, 1:]
    model = np.column_stack([np.interp(progress, np.linspace(0, 1, 4001), x) for x in taught.T])
    shapes = []
    for begin, end in works:
        during = (progress >= begin) & (progress <= end)
        each = [shape_error(poses[during], model[during], turns) for turns in {False, rotate}]
        shapes.append(min(each))
    return *np.max(shapes, axis=0), tilt_error(poses, taught)
